"""The lab's course. scripts/lab starts it, with the path of netd.dll and a folder to work in."""

from __future__ import annotations

import math
import signal
import statistics
import sys
from pathlib import Path

import wiring
from control import Control
from namespaces import LabError
from plan import LINKS, ROUTERS
from traffic import INTERVAL
from trials import Trials

_MOST_SECONDS = 360


def run(trials: Trials, cuts: int) -> None:
    for number in range(cuts):
        trials.cut_a_link_of("uplink" if number % 2 else "video")
    trials.restart_the_daemon()
    trials.restart_an_agent("r5")
    trials.turn_a_subtree_round()


def summarise(trials: Trials, looped: int, end: int) -> None:
    outage, kernel = (statistics.median(each or [math.nan]) for each in (trials.outages_ms, trials.kernel_ms))
    span = trials.first_round, end
    print(f"median outage {outage:.1f} ms; the kernel change alone, on each cut's slowest router, {kernel:.1f} ms")
    print(
        f"cuts={len(trials.outages_ms)} median_ms={outage:.1f} lost={trials.traffic.lost(*span)} "
        f"duplicated={trials.traffic.duplicated(*span)} looped={looped}"
    )


def out_of_time(*_: object) -> None:
    raise LabError(f"the lab has taken {_MOST_SECONDS} s")


def main(netd: str, folder: str, *options: str) -> bool:
    signal.signal(signal.SIGALRM, out_of_time)
    signal.alarm(_MOST_SECONDS)
    control = trials = None
    failed = False
    try:
        wiring.build()
        wiring.prove_that_loops_are_counted()
        control = Control(netd, Path(folder))
        trials = Trials(control)
        print(f"{len(ROUTERS)} routers, {len(LINKS)} links; each flow sends a packet every {1000 * INTERVAL:g} ms")
        run(trials, cuts=2 if "--short" in options else 20)
    except LabError as error:
        failed = True
        for name in ["daemon", *ROUTERS]:
            for line in control.log(name).splitlines()[-5:] if control else []:
                print(f"{name}: {line}", file=sys.stderr)
        print(f"lab: {error}", file=sys.stderr)
    if not trials:
        return False
    looped = wiring.looped()
    summarise(trials, looped, trials.traffic.now - 1 if failed else trials.last_round)
    return not failed and looped == 0


sys.exit(0 if main(*sys.argv[1:]) else 1)

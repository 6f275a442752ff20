"""The lab's course. scripts/lab starts it, with the path of netd.dll and a folder to work in."""

from __future__ import annotations

import math
import signal
import statistics
import sys
from pathlib import Path
from typing import NamedTuple

import wiring
from control import Control
from feeds import Feeds
from namespaces import LabError
from plan import BFD_INTERVAL_MS, BFD_MULTIPLIER, LINKS, ROUTERS
from traffic import INTERVAL
from trials import Trials

_MOST_SECONDS = 540


class Course(NamedTuple):
    """How many trials of each kind are made."""

    cuts: int
    drains: int
    silent_cuts: int
    cuts_of_channels: int
    cuts_of_feeds: int
    has_faults: bool


_COURSES = {
    "": Course(cuts=20, drains=10, silent_cuts=5, cuts_of_channels=20, cuts_of_feeds=len(LINKS), has_faults=True),
    "--measure": Course(cuts=15, drains=10, silent_cuts=5, cuts_of_channels=15, cuts_of_feeds=0, has_faults=False),
    "--short": Course(cuts=2, drains=1, silent_cuts=0, cuts_of_channels=0, cuts_of_feeds=5, has_faults=True),
}


def run(trials: Trials, course: Course) -> None:
    for tree in trees(course.cuts):
        trials.cut_a_link_of(tree)
    if course.has_faults:
        trials.restart_the_daemon()
        trials.restart_an_agent("r5")
        trials.turn_a_subtree_round()
        trials.cut_behind_the_switch()
    trials.set_reverting(True)
    for tree in trees(course.drains):
        trials.drain_a_link_of(tree)
    trials.set_reverting(False)
    for tree in trees(course.silent_cuts):
        trials.silence_a_link_of(tree)
    if course.has_faults and course.silent_cuts:
        trials.stop_an_agent_with_bfd()
    if course.cuts_of_channels:
        trials.add_the_other_channels()
    for _ in range(course.cuts_of_channels):
        trials.cut_a_link_of_the_channels()
    if trials.traffic.strays:
        raise LabError(f"{trials.traffic.strays} packets of a stray sender have arrived")


def cut_the_feeds(control: Control, count: int) -> None:
    if count:
        feeds = Feeds(control)
        for link in LINKS[:count]:
            feeds.cut(link)


def trees(count: int) -> list[str]:
    return ["uplink" if number % 2 else "video" for number in range(count)]


def median(values: list[float]) -> str:
    return f"{statistics.median(values or [math.nan]):.1f}"


def summarise(trials: Trials, looped: int, end: int) -> None:
    span = trials.first_round, end
    outage, kernel = median(trials.outages_ms), median(trials.kernel_ms[: len(trials.outages_ms)])
    print(f"median outage {outage} ms; the kernel change alone, on each cut's slowest router, {kernel} ms")
    print(
        f"cuts={len(trials.outages_ms)} median_ms={outage} lost={trials.traffic.lost(*span)} "
        f"duplicated={trials.traffic.duplicated(*span)} looped={looped} "
        f"many_groups_ms={median(trials.many_groups_ms)} silent_ms={median(trials.silent_ms)} "
        f"detection_ms={BFD_MULTIPLIER * BFD_INTERVAL_MS} "
        f"moves={len(trials.lost_in_moves)} lossless_moves={trials.lost_in_moves.count(0)}"
    )


def out_of_time(*_: object) -> None:
    raise LabError(f"the lab has taken {_MOST_SECONDS} s")


def main(netd: str, folder: str, option: str = "") -> bool:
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
        run(trials, _COURSES[option])
        cut_the_feeds(control, _COURSES[option].cuts_of_feeds)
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

"""What is done to the running lab, and what must hold after it."""

from __future__ import annotations

import json
import random
import signal
import time
from collections import Counter
from collections.abc import Callable

import wiring
from control import Control, until
from namespaces import LabError, ip, run_in
from plan import ROOT, Link, links_of
from traffic import Traffic


class Trials:
    def __init__(self, control: Control) -> None:
        self._control = control
        self._random = random.Random(1)
        self._times_cut: Counter[Link] = Counter()
        self.outages_ms: list[float] = []
        self.kernel_ms: list[float] = []
        self.traffic = Traffic()
        self.first_round = self.last_round = self._settle()

    def cut_a_link_of(self, tree: str) -> None:
        """Of the links that the tree uses now, one of those that were cut least often."""
        used = sorted(self._control.parents(tree).values())
        self._random.shuffle(used)
        self._cut(min(used, key=self._times_cut.__getitem__), f"used by {tree}")

    def turn_a_subtree_round(self) -> None:
        """A router with two links has to hang from its own child, whose agent is stopped and still points at it."""
        parents = self._control.parents("uplink")
        top, child = next(
            (link.other(node), node)
            for node, link in sorted(parents.items())
            if link.other(node) != ROOT and len(links_of(link.other(node))) == 2
        )
        dropped = wiring.counter(top, "turned_back")

        def while_held_up() -> None:
            until(f"{top} drops what {child} sends back", lambda: wiring.counter(top, "turned_back") > dropped)
            states = {agent["node"]: agent["state"] for agent in self._control.ask("status")["agents"]}
            if self._control.parents("uplink")[top] != parents[child] or states[child] != "AGENT_STATE_LAGGING":
                raise LabError(f"{top} should hang from {child}, and `netd status` should show that {child} lags")
            self._control.agents[child].send_signal(signal.SIGCONT)

        self._control.agents[child].send_signal(signal.SIGSTOP)
        self._cut(parents[top], f"turns {top} under {child}, whose agent is held up", while_held_up)

    def restart_the_daemon(self) -> None:
        self._control.daemon.kill()
        self._control.daemon.wait()
        time.sleep(1)
        self._control.start_daemon()
        self._require_no_loss("daemon killed and restarted")

    def restart_an_agent(self, router: str) -> None:
        """It finds a stale route of its own, which must go, and another's route and table, which must stay."""
        self._control.agents[router].kill()
        self._control.agents[router].wait()
        own = json.loads(run_in(router, "ip", "-json", "route", "show", "proto", "174"))[0]
        via = f"via {own['gateway']} metric {own['metric']}"
        ip(router, f"route add 10.3.1.0/24 {via} proto 174", f"route add 10.3.2.0/24 {via} proto static")
        self._control.start_agent(router)
        until("the stale route is gone", lambda: "10.3.1.0/24" not in ip(router, "route show"))
        if "10.3.2.0/24" not in ip(router, "route show") or "looped" not in run_in(router, "nft", "list", "ruleset"):
            raise LabError(f"the agent of {router} has touched what is not its own")
        self._require_no_loss(f"agent of {router} killed and restarted")

    def _cut(self, link: Link, why: str, meanwhile: Callable[[], None] = lambda: None) -> None:
        cable, start, installed = wiring.Cable(link), self.last_round, self._control.installs()
        cut = self.traffic.now
        cable.set(up=False)
        meanwhile()

        # Nothing else is started before the repair, so that it has the cores that routers would have.
        self._served()
        until(f"the daemon knows that {link.id} is down", lambda: link.id in self._control.down)
        end = self._settle()
        self.outages_ms.append(1000 * self.traffic.outage(start, cut, end))
        self.kernel_ms.append(max(ms for key, ms in self._control.installs().items() if key not in installed))
        self._times_cut[link] += 1
        print(
            f"cut {len(self.outages_ms):2} {link.id:7} outage {self.outages_ms[-1]:6.1f} ms, "
            f"kernel {self.kernel_ms[-1]:5.1f} ms, lost {self.traffic.lost(start, end):3}  ({why})"
        )

        cable.set(up=True)
        until(f"the daemon knows that {link.id} is up", lambda: link.id not in self._control.down)
        self.last_round = self._settle()

    def _require_no_loss(self, what: str) -> None:
        start, self.last_round = self.last_round, self._settle()
        lost = self.traffic.lost(start, self.last_round)
        print(f"{what}: lost {lost} in {self.last_round - start} rounds of packets")
        if lost:
            raise LabError("a restart must lose nothing")

    def _settle(self) -> int:
        self._control.await_installed()
        return self._served()

    def _served(self) -> int:
        since = self.traffic.now + 1
        return until("every receiver is served", lambda: self.traffic.served(since))

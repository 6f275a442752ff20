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
from plan import BFD_INTERVAL_MS, BFD_MULTIPLIER, CHANNELS, LAST_CHANNEL, ROOT, ROUTERS, SWITCHED, Link
from plan import links_of, other_channels
from traffic import STREAMS, Traffic


class Trials:
    def __init__(self, control: Control) -> None:
        self._control = control
        self._random = random.Random(1)
        self._times_tried: Counter[Link] = Counter()
        self.outages_ms: list[float] = []
        self.kernel_ms: list[float] = []
        self.many_groups_ms: list[float] = []
        self.silent_ms: list[float] = []
        self.lost_in_moves: list[int] = []
        self.traffic = Traffic(STREAMS)
        self.first_round = self.last_round = self._settle()

    def cut_a_link_of(self, tree: str) -> None:
        self.outages_ms.append(self._cut(self._used_link(tree), f"used by {tree}"))

    def cut_a_link_of_the_channels(self) -> None:
        self.many_groups_ms.append(self._cut(self._used_link("video"), f"among {CHANNELS} channels"))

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
        why = f"turns {top} under {child}, whose agent is held up"
        self.outages_ms.append(self._cut(parents[top], why, while_held_up))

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

    def cut_behind_the_switch(self) -> None:
        """Only one end sees the cut. Nothing that the other end or an operator does may bring the link back."""
        control, link = self._control, SWITCHED

        def try_to_bring_it_back() -> None:
            until(f"the daemon knows that {link.id} is down", lambda: control.is_down(link))
            control.agents[link.b].terminate()
            control.agents[link.b].wait()
            control.await_report(link, link.b, "up", control.start_agent)
            healthy = wiring.Cable(link, link.b)
            control.await_report(link, link.b, "down", lambda _: healthy.set(up=False))
            control.await_report(link, link.b, "up", lambda _: healthy.set(up=True))
            control.apply({"restoreLink": {"id": link.id}})
            self._settle()
            if not control.is_down(link):
                raise LabError(f"{link.id} is up, though it is cut at {link.a}")
            lift = {"restoreLink": {"id": link.id}, "cause": f"agent:{link.a}"}
            control.await_report(link, link.a, "down", lambda _: control.apply(lift))

        cable = wiring.Cable(link, link.a)
        cable.set(up=False)
        try_to_bring_it_back()
        self._mend(link, lambda: cable.set(up=True))
        print(f"{link.id}, cut behind a switch, stayed down through a restart, a flap and two restores")

    def silence_a_link_of(self, tree: str) -> None:
        """The link has BFD for this trial only, since other trials kill agents and hold them up."""
        link = self._used_link(tree)
        self._start_bfd(link)
        start = self._settle()
        wiring.silence(link, True)
        outage, end = self._repair(link, start, self.traffic.now)
        self.silent_ms.append(outage)
        print(f"silent cut {link.id:7} outage {outage:6.1f} ms, lost {self.traffic.lost(start, end):3}  ({tree})")
        self._mend(link, lambda: wiring.silence(link, False))
        self._control.reload([link.a, link.b])

    def stop_an_agent_with_bfd(self) -> None:
        control, link = self._control, self._used_link("video")
        self._start_bfd(link)
        control.await_line([link.b], "is turned off", lambda _: control.agents[link.a].terminate())
        control.agents[link.a].wait()
        time.sleep(3 * BFD_MULTIPLIER * BFD_INTERVAL_MS / 1000)
        if control.is_down(link):
            raise LabError(f"{link.id} has failed because the agent of {link.a} was stopped")
        control.await_report(link, link.a, "up", control.start_agent)
        control.reload([link.a, link.b])
        self._require_no_loss(f"agent of {link.a} stopped and started, with BFD on {link.id}")

    def set_reverting(self, on: bool) -> None:
        upkeep = {"revert": on, "revertSeconds": 0.2}
        specs = [{"name": tree, "upkeep": upkeep} for tree in ("uplink", "video", LAST_CHANNEL)]
        self._control.apply(*({"updateTree": {"spec": spec, "mask": "upkeep"}} for spec in specs))

    def drain_a_link_of(self, tree: str) -> None:
        """Two planned moves: off the link, and back when the trees revert."""
        control, link, before = self._control, self._used_link(tree), self._control.parents(tree)

        def drain() -> None:
            control.apply({"failLink": {"id": link.id}, "cause": "drain"})

        def undrain() -> None:
            control.apply({"restoreLink": {"id": link.id}, "cause": "drain"})
            until(f"{tree} has reverted", lambda: control.parents(tree) == before)

        for what, move in (("drain", drain), ("revert", undrain)):
            start = self.last_round
            move()
            self.last_round = self._settle()
            self.lost_in_moves.append(self.traffic.lost(start, self.last_round))
            twice = self.traffic.duplicated(start, self.last_round)
            print(f"{what:6} {link.id:7} lost {self.lost_in_moves[-1]:3}, duplicated {twice:3}  (used by {tree})")

    def add_the_other_channels(self) -> None:
        self._control.reload(ROUTERS, all_channels=True)
        self._control.apply(*other_channels())
        until("the agents follow every tree", self._control.await_installed)
        self._require_no_loss(f"agents reloaded, and {CHANNELS - 1} trees added")

    def _used_link(self, tree: str) -> Link:
        """Of the links that the tree uses now, one of those that were tried least often."""
        used = sorted(self._control.parents(tree).values())
        self._random.shuffle(used)
        link = min(used, key=self._times_tried.__getitem__)
        self._times_tried[link] += 1
        return link

    def _start_bfd(self, link: Link) -> None:
        def times_up(end: str) -> int:
            return self._control.log(end).count(f"BFD on {link.interface(end)} is up")

        before = {end: times_up(end) for end in (link.a, link.b)}
        self._control.reload([link.a, link.b], bfd=link)
        until(f"BFD is up on {link.id}", lambda: all(times_up(end) > count for end, count in before.items()))

    def _cut(self, link: Link, why: str, meanwhile: Callable[[], None] = lambda: None) -> float:
        cable, start, installed = wiring.Cable(link, link.a), self.last_round, self._control.installs()
        cut = self.traffic.now
        cable.set(up=False)
        meanwhile()
        outage, end = self._repair(link, start, cut)
        self.kernel_ms.append(max(ms for key, ms in self._control.installs().items() if key not in installed))
        print(
            f"cut {len(self.kernel_ms):2} {link.id:7} outage {outage:6.1f} ms, "
            f"kernel {self.kernel_ms[-1]:5.1f} ms, lost {self.traffic.lost(start, end):3}  ({why})"
        )
        self._mend(link, lambda: cable.set(up=True))
        return outage

    def _repair(self, link: Link, start: int, cut: int) -> tuple[float, int]:
        """Waits for the repair, and gives the outage in milliseconds and a round after it."""
        # Nothing else is started before the repair, so that it has the cores that routers would have.
        self._served()
        until(f"the daemon knows that {link.id} is down", lambda: self._control.is_down(link))
        end = self._settle()
        return 1000 * self.traffic.outage(start, cut, end), end

    def _mend(self, link: Link, mend: Callable[[], None]) -> None:
        mend()
        until(f"the daemon knows that {link.id} is up", lambda: not self._control.is_down(link))
        self.last_round = self._settle()

    def _require_no_loss(self, what: str) -> None:
        start, self.last_round = self.last_round, self._settle()
        lost = self.traffic.lost(start, self.last_round)
        print(f"{what}: lost {lost} in {self.last_round - start} rounds of packets")
        if lost:
            raise LabError(f"nothing may be lost here: {what}")

    def _settle(self) -> int:
        self._control.await_installed()
        return self._served()

    def _served(self) -> int:
        since = self.traffic.now + 1
        return until("every receiver is served", lambda: self.traffic.served(since))

"""A live-live pair, whose receivers must keep one feed through any cut without the daemon's help."""

from __future__ import annotations

import wiring
from control import Control, until
from namespaces import LabError
from plan import FEEDS, PORT, RECEIVERS, ROOT, Link, feeds
from traffic import FEED_STREAMS, Traffic

_ROUNDS_OF_A_CUT = 50


class Feeds:
    """It leaves the daemon dead, so it comes last."""

    def __init__(self, control: Control) -> None:
        control.apply(*feeds())
        control.await_installed()
        until("the watch has both feeds", lambda: all(map(control.parents, FEEDS)))
        self._parents = [control.parents(feed) for feed in FEEDS]
        self._traffic = Traffic(FEED_STREAMS, PORT + 1)
        self._last_round = self._served()
        control.daemon.kill()
        control.daemon.wait()

    def cut(self, link: Link) -> None:
        """The cut and its end may cost packets only on the paths that pass the link, and there they must."""
        traffic, cable, start = self._traffic, wiring.Cable(link, link.a), self._last_round
        cable.set(up=False)
        mend_at = traffic.now + _ROUNDS_OF_A_CUT
        until("the cut has lasted", lambda: traffic.now > mend_at)
        cable.set(up=True)
        self._last_round = self._served()
        hit = 0
        for receiver in RECEIVERS:
            passes = [link in _path(parents, receiver) for parents in self._parents]
            lost = [traffic.lost_of(feed, receiver, start, self._last_round) for feed in range(len(FEEDS))]
            if all(passes) or passes != [count > 0 for count in lost]:
                raise LabError(f"the feeds of {receiver} lost {lost} packets; whether they pass {link.id}: {passes}")
            hit += any(passes)
        print(f"dead daemon, cut {link.id:7} {hit} receivers lost one feed, and none a packet of the other")

    def _served(self) -> int:
        since = self._traffic.now + 1
        return until("every receiver has both feeds", lambda: self._traffic.served(since))


def _path(parents: dict[str, Link], node: str) -> list[Link]:
    return [] if node == ROOT else [parents[node], *_path(parents, parents[node].other(node))]

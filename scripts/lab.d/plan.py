"""The lab's network on paper: who is joined to whom, and every address."""

from __future__ import annotations

import random
from ipaddress import IPv4Address
from typing import Any, NamedTuple

NETWORK = "lab"
ROUTERS = [f"r{number}" for number in range(12)]
ROOT = "r0"
RECEIVERS = ["r2", "r4", "r5", "r7", "r9", "r10"]
GROUP = "239.1.1.1"
GROUPS6, GROUP6 = "ff3e::100/120", "ff3e::142"
DAEMON = "10.255.0.254"
PORT = 5000
TTL = 64
BFD_INTERVAL_MS, BFD_MULTIPLIER = 50, 3

# Packets go to the last channel, which the daemon repairs and the agents install after all the others.
CHANNELS = 1000
_FIRST_CHANNEL_GROUP = IPv4Address("239.2.0.1")
LAST_CHANNEL, CHANNEL_GROUP = f"tv-{CHANNELS}", str(_FIRST_CHANNEL_GROUP + CHANNELS - 1)

# A live-live pair, with a group for each tree.
FEEDS = {"feed-a": "239.3.0.1", "feed-b": "239.3.0.2"}


class Link(NamedTuple):
    number: int
    a: str
    b: str

    @property
    def id(self) -> str:
        return f"{self.a}~{self.b}"

    def other(self, end: str) -> str:
        return self.b if end == self.a else self.a

    def address(self, end: str) -> str:
        return f"10.0.{self.number}.{1 if end == self.a else 2}"

    def address6(self, end: str) -> str:
        return f"fd00:{self.number}::{1 if end == self.a else 2}"

    @property
    def filters(self) -> bool:
        """Whether its ports filter multicast by address, as a NIC does. Each is then a macvlan on a veth."""
        return self.number % 3 == 0

    def interface(self, end: str) -> str:
        return f"to-{self.other(end)}"

    def wire(self, end: str) -> str:
        return f"wire-{self.other(end)}" if self.filters else self.interface(end)


# A ring with chords. r9, r10 and r11 have none, so a cut beside them has to turn a subtree round.
_ENDS = [(number, (number + 1) % 12) for number in range(12)] + [(0, 4), (1, 6), (2, 7), (3, 8), (5, 8)]
LINKS = [Link(number, ROUTERS[a], ROUTERS[b]) for number, (a, b) in enumerate(_ENDS)]

# This one passes a switch, so neither end sees the other lose its carrier.
SWITCHED = LINKS[11]


def links_of(router: str) -> list[Link]:
    return [link for link in LINKS if router in (link.a, link.b)]


def host_of(router: str) -> str:
    """The namespace of the one host behind a router."""
    return f"{router}-host"


def lan_address(router: str, last: int) -> str:
    """The router is 1 on its LAN, and its host 2. The root's host also has 3, which may not send video."""
    return f"10.1.{ROUTERS.index(router)}.{last}"


def lan_address6(router: str, last: int) -> str:
    return f"fd01:{ROUTERS.index(router)}::{last}"


def events() -> list[dict[str, Any]]:
    # One cluster may hold everyone, so that no single cut can leave a router without room.
    uplink = {"name": "uplink", "capacitated": {"roots": [ROOT], "capacity": len(ROUTERS) - 1}}
    return [
        *({"join": {"node": {"id": router}}} for router in ROUTERS),
        *({"addLink": {"a": link.a, "b": link.b, "cost": 1 + link.number % 3, "capacity": 1000}} for link in LINKS),
        {"createTree": uplink},
        _multicast_tree("video", RECEIVERS),
        _multicast_tree(LAST_CHANNEL, RECEIVERS),
    ]


def feeds() -> list[dict[str, Any]]:
    first, twin = FEEDS
    return [
        {"createTree": {"name": first, "leastCost": {"source": ROOT, "receivers": RECEIVERS}}},
        {"createTree": {"name": twin, "twin": {"of": first}}},
    ]


def other_channels() -> list[dict[str, Any]]:
    """Each is a tree of its own, with receivers of its own."""
    chance = random.Random(1)
    return [_multicast_tree(f"tv-{number}", chance.sample(ROUTERS[1:], 6)) for number in range(1, CHANNELS)]


def agent_config(router: str, all_channels: bool, bfd: Link | None) -> dict[str, Any]:
    ports = [
        {
            "interface": link.interface(router),
            "neighbour": link.other(router),
            "address": [link.address(link.other(router)), link.address6(link.other(router))],
            "link": link.id,
            "bfd": link == bfd and {"interval_ms": BFD_INTERVAL_MS, "multiplier": BFD_MULTIPLIER},
        }
        for link in links_of(router)
    ]
    trees = {
        "uplink": [f"{lan_address(ROOT, 0)}/24", f"{lan_address6(ROOT, 0)}/64"],
        "video": [{"source": lan_address(ROOT, 2), "group": GROUP}, GROUPS6],
        **FEEDS,
        **({f"tv-{{1..{CHANNELS}}}": str(_FIRST_CHANNEL_GROUP)} if all_channels else {LAST_CHANNEL: CHANNEL_GROUP}),
    }
    return {"ports": ports, "hosts": "lan", "trees": trees}


def _multicast_tree(name: str, receivers: list[str]) -> dict[str, Any]:
    return {"createTree": {"name": name, "bottleneck": {"source": ROOT, "receivers": receivers}}}

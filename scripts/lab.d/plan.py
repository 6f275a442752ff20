"""The lab's network on paper: who is joined to whom, and every address."""

from __future__ import annotations

from typing import Any, NamedTuple

NETWORK = "lab"
ROUTERS = [f"r{number}" for number in range(12)]
ROOT = "r0"
RECEIVERS = ["r2", "r4", "r5", "r7", "r9", "r10"]
GROUP = "239.1.1.1"
DAEMON = "10.255.0.254"
PORT = 5000
TTL = 64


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

    def interface(self, end: str) -> str:
        return f"to-{self.other(end)}"


# A ring with chords. r9, r10 and r11 have none, so a cut beside them has to turn a subtree round.
_ENDS = [(number, (number + 1) % 12) for number in range(12)] + [(0, 4), (1, 6), (2, 7), (3, 8), (5, 8)]
LINKS = [Link(number, ROUTERS[a], ROUTERS[b]) for number, (a, b) in enumerate(_ENDS)]


def links_of(router: str) -> list[Link]:
    return [link for link in LINKS if router in (link.a, link.b)]


def host_of(router: str) -> str:
    """The namespace of the one host behind a router."""
    return f"{router}-host"


def lan_address(router: str, last: int) -> str:
    """The router is 1 on its LAN, and its host 2."""
    return f"10.1.{ROUTERS.index(router)}.{last}"


def events() -> list[dict[str, Any]]:
    # One cluster may hold everyone, so that no single cut can leave a router without room.
    uplink = {"name": "uplink", "capacitated": {"roots": [ROOT], "capacity": len(ROUTERS) - 1}}
    video = {"name": "video", "bottleneck": {"source": ROOT, "receivers": RECEIVERS}}
    return [
        *({"join": {"node": {"id": router}}} for router in ROUTERS),
        *({"addLink": {"a": link.a, "b": link.b, "cost": 1 + link.number % 3, "capacity": 1000}} for link in LINKS),
        {"createTree": uplink},
        {"createTree": video},
    ]


def agent_config(router: str) -> dict[str, Any]:
    ports = [
        {
            "interface": link.interface(router),
            "neighbour": link.other(router),
            "address": link.address(link.other(router)),
            "link": link.id,
        }
        for link in links_of(router)
    ]
    return {"ports": ports, "hosts": "lan", "trees": {"uplink": f"{lan_address(ROOT, 0)}/24", "video": GROUP}}

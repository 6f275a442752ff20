"""Builds the routers, their hosts and the management network, and reads their counters."""

from __future__ import annotations

import fcntl
import json
import os
import struct
from pathlib import Path

from namespaces import LabError, inside, ip, run, run_in, udp_socket
from plan import DAEMON, LINKS, PORT, ROUTERS, TTL, Link, host_of, lan_address, links_of

MANAGEMENT = "management"

_SIOCSIFFLAGS = 0x8914
_IFF_UP, _IFF_MULTICAST = 0x1, 0x1000

# The routers have routes towards the root only, so the way back cannot be checked.
_SETTINGS = {"ip_forward": "1", "conf/all/rp_filter": "0", "conf/default/rp_filter": "0"}

# A packet in a loop dies there, so the routers count it, as it passes more of them than there are.
_LOOP_COUNTER = f"""
table ip lab {{
    counter looped {{}}
    chain count {{
        type filter hook prerouting priority raw;
        udp dport {PORT} ip ttl {TTL - len(ROUTERS) - 1} counter name looped
    }}
}}
"""


def build() -> None:
    if os.getpid() != 1:
        raise LabError("this must run in namespaces of its own; use scripts/lab")
    os.makedirs("/run/netns", exist_ok=True)
    run("mount", "-t", "tmpfs", "lab", "/run/netns")
    run("ip", "-batch", "-", given="\n".join(f"netns add {name}" for name in _namespaces()))
    for router in ROUTERS:
        with inside(router):
            for name, value in _SETTINGS.items():
                Path("/proc/sys/net/ipv4", name).write_text(value)
        run_in(router, "nft", "-f", "-", given=_LOOP_COUNTER)

    ip(MANAGEMENT, "link set lo up", "link add switch type bridge", *_address("switch", f"{DAEMON}/24"))
    for link in LINKS:
        # The kernel holds a veth's carrier news back for up to a second where both ends have the same index.
        index = 100 + 2 * link.number
        peer = f"{link.interface(link.b)} index {index + 1} netns {link.b}"
        ip(link.a, f"link add {link.interface(link.a)} index {index} type veth peer name {peer}")
    for router in ROUTERS:
        _connect(router)


class Cable:
    """A link, pulled at one end. The other end loses its carrier."""

    def __init__(self, link: Link) -> None:
        self._socket = udp_socket(link.a)
        self._name = link.interface(link.a).encode()

    def set(self, up: bool) -> None:
        # Not through `ip`, whose start would blur the moment of the cut.
        fcntl.ioctl(self._socket, _SIOCSIFFLAGS, struct.pack("16sH22x", self._name, _IFF_MULTICAST | _IFF_UP * up))


def counter(router: str, name: str) -> int:
    listed = json.loads(run_in(router, "nft", "--json", "list", "counters"))["nftables"]
    return sum(int(item["counter"]["packets"]) for item in listed if item.get("counter", {}).get("name") == name)


def looped() -> int:
    return sum(counter(router, "looped") for router in ROUTERS)


def prove_that_loops_are_counted() -> None:
    """Sends one packet round a loop made on purpose, and sets the counters back."""
    link, nowhere = LINKS[0], "10.2.0.1"
    for end in (link.a, link.b):
        ip(end, f"route add {nowhere} via {link.address(link.other(end))}")
    with udp_socket(host_of(link.a)) as probe:
        probe.sendto(b"", (nowhere, PORT))
    if not any(looped() == 1 for _ in range(20)):
        raise LabError("a loop made on purpose was not counted")
    for end in (link.a, link.b):
        ip(end, f"route del {nowhere}")
        run_in(end, "nft", "reset", "counters")


def _namespaces() -> list[str]:
    return [MANAGEMENT, *ROUTERS, *map(host_of, ROUTERS)]


def _address(interface: str, address: str) -> list[str]:
    return [f"address add {address} dev {interface}", f"link set {interface} up"]


def _connect(router: str) -> None:
    commands = [
        f"link add lan type veth peer name eth0 netns {host_of(router)}",
        f"link add mgmt type veth peer name {router} netns {MANAGEMENT}",
        *_address("lan", f"{lan_address(router, 1)}/24"),
        *_address("mgmt", f"10.255.0.{ROUTERS.index(router) + 1}/24"),
    ]
    for link in links_of(router):
        commands += _address(link.interface(router), f"{link.address(router)}/30")
    ip(router, *commands)
    ip(MANAGEMENT, f"link set {router} master switch up")
    gateway = f"route add default via {lan_address(router, 1)}"
    ip(host_of(router), *_address("eth0", f"{lan_address(router, 2)}/24"), gateway)

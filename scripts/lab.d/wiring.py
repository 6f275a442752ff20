"""Builds the routers, their hosts and the management network, and reads their counters."""

from __future__ import annotations

import fcntl
import json
import os
import struct
from pathlib import Path

from namespaces import LabError, inside, ip, run, run_in, udp_socket
from plan import DAEMON, LINKS, PORT, ROOT, ROUTERS, SWITCHED, TTL, Link, host_of, lan_address, lan_address6, links_of

MANAGEMENT = "management"
_SWITCH = "switch"

_SIOCGIFFLAGS, _SIOCSIFFLAGS = 0x8913, 0x8914
_IFF_UP = 0x1

# The routers have routes towards the root only, so the way back cannot be checked.
_ROUTER_SETTINGS = {
    "ipv4/ip_forward": "1",
    "ipv4/conf/all/rp_filter": "0",
    "ipv4/conf/default/rp_filter": "0",
    "ipv6/conf/all/forwarding": "1",
}

# An IPv6 address works at once, and outlasts a cut as one of IPv4 does.
_SETTINGS = {"ipv6/conf/default/accept_dad": "0", "ipv6/conf/default/keep_addr_on_down": "1"}

# A packet in a loop dies there, so the routers count it, as it passes more of them than there are.
_LOOP_COUNTER = f"""
table inet lab {{
    counter looped {{}}
    chain count {{
        type filter hook prerouting priority raw;
        udp dport {PORT} ip ttl {TTL - len(ROUTERS) - 1} counter name looped
        udp dport {PORT} ip6 hoplimit {TTL - len(ROUTERS) - 1} counter name looped
    }}
}}
"""


def build() -> None:
    if os.getpid() != 1:
        raise LabError("this must run in namespaces of its own; use scripts/lab")
    os.makedirs("/run/netns", exist_ok=True)
    run("mount", "-t", "tmpfs", "lab", "/run/netns")
    run("ip", "-batch", "-", given="\n".join(f"netns add {name}" for name in _namespaces()))
    for namespace in _namespaces():
        with inside(namespace):
            for name, value in (_SETTINGS | (_ROUTER_SETTINGS if namespace in ROUTERS else {})).items():
                Path("/proc/sys/net", name).write_text(value)
    for router in ROUTERS:
        run_in(router, "nft", "-f", "-", given=_LOOP_COUNTER)

    ip(MANAGEMENT, "link set lo up", "link add switch type bridge", *_address("switch", f"{DAEMON}/24"))
    for link in LINKS:
        _lay(link)
    for router in ROUTERS:
        _connect(router)


class Cable:
    """A link, pulled at one end. The other end loses its carrier, unless a switch stands between."""

    def __init__(self, link: Link, end: str) -> None:
        self._socket = udp_socket(end)
        self._name = link.wire(end).encode()

    def set(self, up: bool) -> None:
        # Not through `ip`, whose start would blur the moment of the cut.
        request = struct.Struct("16sH22x")
        _, flags = request.unpack(fcntl.ioctl(self._socket, _SIOCGIFFLAGS, request.pack(self._name, 0)))
        fcntl.ioctl(self._socket, _SIOCSIFFLAGS, request.pack(self._name, flags & ~_IFF_UP | _IFF_UP * up))


def silence(link: Link, silent: bool) -> None:
    """Has a link drop all that it carries, or carry it again. Both ends keep their carrier."""
    chains = "".join(
        f'chain {hook} {{ type filter hook {hook} device "{link.wire(link.a)}" priority 0; policy drop; }}\n'
        for hook in ("ingress", "egress")
    )
    run_in(link.a, "nft", "-f", "-", given=f"table netdev cut {{\n{chains}}}" if silent else "delete table netdev cut")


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
    return [MANAGEMENT, _SWITCH, *ROUTERS, *map(host_of, ROUTERS)]


def _address(interface: str, *addresses: str) -> list[str]:
    return [*(f"address add {address} dev {interface}" for address in addresses), f"link set {interface} up"]


def _lay(link: Link) -> None:
    # The kernel holds a veth's carrier news back for up to a second where both ends have the same index.
    index = 100 + 4 * link.number
    a, b = (f"{link.wire(end)} index {index + side} netns {end}" for side, end in enumerate((link.a, link.b)))
    if link == SWITCHED:
        ip(_SWITCH, "link add fabric up type bridge mcast_snooping 0")
        for name, peer in (("left", a), ("right", b)):
            ip(_SWITCH, f"link add {name} up master fabric type veth peer name {peer}")
    else:
        ip(_SWITCH, f"link add {a} type veth peer name {b}")
    for end in (link.a, link.b) if link.filters else ():
        macvlan = f"link add {link.interface(end)} link {link.wire(end)} type macvlan"
        ip(end, f"link set {link.wire(end)} up arp off", macvlan)


def _connect(router: str) -> None:
    commands = [
        f"link add lan type veth peer name eth0 netns {host_of(router)}",
        f"link add mgmt type veth peer name {router} netns {MANAGEMENT}",
        *_address("lan", f"{lan_address(router, 1)}/24", f"{lan_address6(router, 1)}/64"),
        *_address("mgmt", f"10.255.0.{ROUTERS.index(router) + 1}/24"),
    ]
    for link in links_of(router):
        commands += _address(link.interface(router), f"{link.address(router)}/30", f"{link.address6(router)}/64")
    ip(router, *commands)
    ip(MANAGEMENT, f"link set {router} master switch up")
    addresses = [f"{lan_address(router, 2)}/24", f"{lan_address6(router, 2)}/64"]
    stray = [f"{lan_address(router, 3)}/24"] if router == ROOT else []
    gateways = [f"route add default via {address(router, 1)}" for address in (lan_address, lan_address6)]
    ip(host_of(router), *_address("eth0", *addresses, *stray), *gateways)

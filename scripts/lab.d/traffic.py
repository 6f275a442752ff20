"""Numbered UDP packets: from the root's host down to each receiver's, and from every other host up to the root's."""

from __future__ import annotations

import socket
import struct
import threading
import time
from contextlib import suppress
from typing import NamedTuple

from namespaces import udp_socket
from plan import CHANNEL_GROUP, FEEDS, GROUP, GROUP6, PORT, RECEIVERS, ROOT, ROUTERS, TTL
from plan import host_of, lan_address, lan_address6

INTERVAL = 0.002

_PACKET = struct.Struct("!BI")
_SO_RCVBUFFORCE = 33
_MOST_ROUNDS = int(600 / INTERVAL)


class _Stream(NamedTuple):
    router: str
    destination: str
    receivers: list[str]


STREAMS = [
    *(_Stream(ROOT, group, RECEIVERS) for group in (GROUP, GROUP6, CHANNEL_GROUP)),
    *(_Stream(router, lan_address(ROOT, 2), [ROOT]) for router in ROUTERS[1:]),
    *(_Stream(router, lan_address6(ROOT, 2), [ROOT]) for router in ROUTERS[2::4]),
    # This one has an address that the group's tree does not name.
    _Stream(ROOT, GROUP, []),
]

FEED_STREAMS = [_Stream(ROOT, group, RECEIVERS) for group in FEEDS.values()]


class Traffic:
    """In each round every stream sends one packet with the round's number. One thread does all, on one clock."""

    def __init__(self, streams: list[_Stream], port: int = PORT) -> None:
        self._streams, self._port = streams, port
        self._senders = [_sender(stream) for stream in streams]
        self._listeners = [(router, _listener(router, port)) for router in [ROOT, *RECEIVERS]]
        flows = [(index, receiver) for index, stream in enumerate(streams) for receiver in stream.receivers]
        self._arrivals = {flow: bytearray(_MOST_ROUNDS) for flow in flows}
        self.strays = 0
        self._sent_at: list[float] = []
        threading.Thread(target=self._run, daemon=True).start()

    @property
    def now(self) -> int:
        """The number of the next round to begin."""
        return len(self._sent_at)

    def served(self, since: int) -> int | None:
        """The first round from this one on in which every packet arrived."""
        rounds = range(since, self.now)
        return next((each for each in rounds if all(flow[each] for flow in self._arrivals.values())), None)

    def lost(self, start: int, end: int) -> int:
        return sum(flow[start:end].count(0) for flow in self._arrivals.values())

    def lost_of(self, stream: int, receiver: str, start: int, end: int) -> int:
        return self._arrivals[stream, receiver][start:end].count(0)

    def duplicated(self, start: int, end: int) -> int:
        return sum(count - 1 for flow in self._arrivals.values() for count in flow[start:end] if count > 1)

    def outage(self, start: int, cut: int, end: int) -> float:
        """The worst flow's seconds from the last packet that arrived before a loss to the first one after the last.

        The cut counts as a loss, so a pause of the sender cannot hide an outage. Rounds start and end are served.
        """
        worst = self._sent_at[cut] - self._sent_at[cut - 1]
        for flow in self._arrivals.values():
            if (first := flow.find(0, start, end)) >= 0:
                worst = max(worst, self._sent_at[flow.rfind(0, start, end) + 1] - self._sent_at[min(first, cut) - 1])
        return worst

    def _run(self) -> None:
        for number in range(_MOST_ROUNDS):
            self._sent_at.append(time.monotonic())
            for index, (sender, stream) in enumerate(zip(self._senders, self._streams)):
                sender.sendto(_PACKET.pack(index, number), (stream.destination, self._port))
            for router, listener in self._listeners:
                self._drain(router, listener)
            time.sleep(max(self._sent_at[-1] + INTERVAL - time.monotonic(), 0))

    def _drain(self, router: str, listener: socket.socket) -> None:
        with suppress(BlockingIOError):
            while True:
                stream, number = _PACKET.unpack(listener.recv(_PACKET.size))
                if (flow := self._arrivals.get((stream, router))) is None:
                    self.strays += 1
                else:
                    flow[number] = min(flow[number] + 1, 255)


def _sender(stream: _Stream) -> socket.socket:
    if ":" in stream.destination:
        sender = udp_socket(host_of(stream.router), socket.AF_INET6)
        sender.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS, TTL)
        sender.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_HOPS, TTL)
        sender.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_LOOP, 0)
    else:
        sender = udp_socket(host_of(stream.router))
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_TTL, TTL)
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, TTL)
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_LOOP, 0)
        sender.bind((lan_address(stream.router, 2 if stream.receivers else 3), 0))
    return sender


def _listener(router: str, port: int) -> socket.socket:
    """One socket takes both families."""
    listener = udp_socket(host_of(router), socket.AF_INET6)
    listener.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 16 << 20)
    listener.bind(("", port))
    listener.setblocking(False)
    if router != ROOT:
        for group in (GROUP, CHANNEL_GROUP, *FEEDS.values()):
            membership = socket.inet_aton(group) + socket.inet_aton(lan_address(router, 2))
            listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        membership = socket.inet_pton(socket.AF_INET6, GROUP6) + bytes(4)
        listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_JOIN_GROUP, membership)
    return listener

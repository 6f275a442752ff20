"""Numbered UDP packets: from the root's host down to each receiver's, and from every other host up to the root's."""

from __future__ import annotations

import socket
import struct
import threading
import time
from contextlib import suppress

from namespaces import udp_socket
from plan import GROUP, PORT, RECEIVERS, ROOT, ROUTERS, TTL, host_of, lan_address

INTERVAL = 0.002

_PACKET = struct.Struct("!BI")
_SO_RCVBUFFORCE = 33
_MOST_ROUNDS = int(600 / INTERVAL)


class Traffic:
    """In each round every sender sends one packet with the round's number. One thread does all, on one clock."""

    def __init__(self) -> None:
        self._senders = {
            number: (_sender(router), GROUP if router == ROOT else lan_address(ROOT, 2))
            for number, router in enumerate(ROUTERS)
        }
        self._listeners = {router: _listener(router) for router in [ROOT, *RECEIVERS]}
        flows = [(ROOT, receiver) for receiver in RECEIVERS] + [(router, ROOT) for router in ROUTERS if router != ROOT]
        self._arrivals = {flow: bytearray(_MOST_ROUNDS) for flow in flows}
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
            for sender, (own, destination) in self._senders.items():
                own.sendto(_PACKET.pack(sender, number), (destination, PORT))
            for router, listener in self._listeners.items():
                self._drain(router, listener)
            time.sleep(max(self._sent_at[-1] + INTERVAL - time.monotonic(), 0))

    def _drain(self, router: str, listener: socket.socket) -> None:
        with suppress(BlockingIOError):
            while True:
                sender, number = _PACKET.unpack(listener.recv(_PACKET.size))
                flow = self._arrivals[ROUTERS[sender], router]
                flow[number] = min(flow[number] + 1, 255)


def _sender(router: str) -> socket.socket:
    sender = udp_socket(host_of(router))
    sender.setsockopt(socket.IPPROTO_IP, socket.IP_TTL, TTL)
    sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, TTL)
    sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_LOOP, 0)
    return sender


def _listener(router: str) -> socket.socket:
    listener = udp_socket(host_of(router))
    listener.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 16 << 20)
    listener.bind(("", PORT))
    listener.setblocking(False)
    if router != ROOT:
        membership = socket.inet_aton(GROUP) + socket.inet_aton(lan_address(router, 2))
        listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
    return listener

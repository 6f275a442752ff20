"""Connections, and what to do when one fails."""

import asyncio
import math
import random
import time
from collections.abc import Awaitable, Callable, Sequence
from enum import Enum, auto
from typing import TypeVar
from urllib.parse import urlsplit

import grpc

from ._credentials import Credentials
from ._errors import NetdError, NeverSentError, UnavailableError

T = TypeVar("T")

_FIRST_PAUSE = 0.025
_LONGEST_PAUSE = 1.0
_PORTS = {"http": 80, "https": 443}


class Retry(Enum):
    IF_NEVER_SENT = auto()
    PATIENTLY = auto()
    FOREVER = auto()


def _closed_error() -> NetdError:
    return NetdError(grpc.StatusCode.CANCELLED, "The client is closed.")


class Failover:
    """Repeats a failed attempt at the next address, after a pause that grows and has jitter."""

    def __init__(self, addresses: Sequence[str], credentials: Credentials, patience: float, silence: float) -> None:
        urls = [urlsplit(address) for address in addresses]
        if not urls or any(url.scheme not in _PORTS or not url.netloc for url in urls):
            raise ValueError("Give one or more addresses like http://127.0.0.1:7411.")
        if not 0 < silence < math.inf:
            raise ValueError("silence must be a number of seconds, more than 0.")
        self.silence = silence
        self.metadata = credentials.metadata
        self._tls = credentials.tls
        self._addresses = addresses
        self._patience = patience
        self._current = 0
        self._channels: set[grpc.aio.Channel] = set()
        self._closed = False
        self._runs: set[asyncio.Timeout] = set()
        self._idle = asyncio.Event()
        self._idle.set()
        # What ends each writer's and mirror's stream. A stream stays open between runs.
        self.stream_enders: set[Callable[[], Awaitable[None]]] = set()

    async def run(self, retry: Retry, attempt: Callable[[str], Awaitable[T]]) -> T:
        """Closing interrupts it, as a time-out that has come early."""
        if not self._closed:
            interruption = asyncio.timeout(None)
            self._runs.add(interruption)
            self._idle.clear()
            try:
                async with interruption:
                    return await self._repeat(retry, attempt)
            except TimeoutError:
                if not interruption.expired():
                    raise
            finally:
                self._runs.remove(interruption)
                if not self._runs:
                    self._idle.set()
        raise _closed_error()

    async def _repeat(self, retry: Retry, attempt: Callable[[str], Awaitable[T]]) -> T:
        failures, pause, give_up_at = 0, _FIRST_PAUSE, math.inf
        while True:
            index = self._current
            try:
                return await attempt(self._addresses[index])
            except UnavailableError as error:
                # gRPC swallows the interruption of a call that has failed at the same moment.
                if self._closed:
                    raise _closed_error() from None
                # Calls that fail together move on once.
                if self._current == index:
                    self._current = (index + 1) % len(self._addresses)
                if retry is Retry.IF_NEVER_SENT and not isinstance(error, NeverSentError):
                    raise
                failures += 1
                give_up_at = min(give_up_at, time.monotonic() + self._patience)
                if retry is not Retry.FOREVER and failures >= len(self._addresses) and time.monotonic() >= give_up_at:
                    raise UnavailableError(str(error)) from error
            await asyncio.sleep(pause * random.uniform(1, 2))
            pause = min(2 * pause, _LONGEST_PAUSE)

    async def connect(self, address: str, *, pings: bool) -> grpc.aio.Channel:
        """A connected channel of its own. Pings find a dead connection under calls that may rightly be silent."""
        channel = self._channel(address, pings)
        self._channels.add(channel)
        try:
            async with asyncio.timeout(self.silence):
                while (state := channel.get_state(try_to_connect=True)) is not grpc.ChannelConnectivity.READY:
                    if state is grpc.ChannelConnectivity.TRANSIENT_FAILURE:
                        raise ConnectionError
                    await channel.wait_for_state_change(state)
            return channel
        except BaseException as error:
            await self.disconnect(channel)
            if isinstance(error, (ConnectionError, TimeoutError, grpc.aio.UsageError)):
                doubt = ", or TLS fails" if urlsplit(address).scheme == "https" else ""
                raise NeverSentError(f"No daemon answers at {address}{doubt}.") from None
            raise

    async def disconnect(self, channel: grpc.aio.Channel) -> None:
        self._channels.discard(channel)
        await channel.close()

    async def close(self) -> None:
        if not self._closed:
            self._closed = True
            for interruption in self._runs:
                interruption.reschedule(0)
        await self._idle.wait()
        while self.stream_enders:
            await self.stream_enders.pop()()
        while self._channels:
            await self._channels.pop().close()

    def _channel(self, address: str, pings: bool) -> grpc.aio.Channel:
        options = {
            "grpc.max_receive_message_length": -1,
            "grpc.use_local_subchannel_pool": 1,
            "grpc.enable_http_proxy": 0,
            "grpc.enable_retries": 0,
        }
        if pings:
            half = max(int(self.silence * 500), 1000)
            options["grpc.keepalive_time_ms"] = half
            options["grpc.keepalive_timeout_ms"] = half
            options["grpc.http2.ping_timeout_ms"] = half
            options["grpc.http2.max_pings_without_data"] = 0
        url = urlsplit(address)
        # Left to itself, gRPC would take 443 for http:// too.
        target = url.netloc if url.port is not None else f"{url.netloc.rstrip(':')}:{_PORTS[url.scheme]}"
        if url.scheme == "https":
            return grpc.aio.secure_channel(target, self._tls, list(options.items()))
        return grpc.aio.insecure_channel(target, list(options.items()))

"""Applies requests once each."""

import asyncio
import uuid
from collections import deque
from contextlib import suppress

import grpc

from . import v1
from ._credentials import Metadata
from ._errors import NetdError, UnavailableError, rejection_error, typed_errors
from ._failover import Failover, Retry

_REQUESTS_THAT_THE_DAEMON_REMEMBERS = 4096


class Writer:
    """Applies requests to one network, in order and once each.

    After a broken stream it sends again what was not answered, under the same producer and sequence. A rejection
    fails one request; any other error fails all that are unanswered, and all later ones.
    """

    def __init__(self, failover: Failover, network: str, window: int) -> None:
        if not 1 <= window <= _REQUESTS_THAT_THE_DAEMON_REMEMBERS:
            raise ValueError(f"window must be from 1 to {_REQUESTS_THAT_THE_DAEMON_REMEMBERS}.")
        self._failover = failover
        self._stamp = v1.ApplyRequest(network=network, producer=uuid.uuid4().hex)
        self._room = asyncio.Semaphore(window)
        self._unanswered: deque[tuple[bytes, asyncio.Future[v1.ApplyResponse]]] = deque()
        self._answering: asyncio.Task[None] | None = None
        self._stream: _Stream | None = None
        self._failure: Exception | None = None

    @property
    def producer(self) -> str:
        """The name that the daemon knows this writer by. No two writers share one."""
        return self._stamp.producer

    async def apply(self, *events: v1.Event) -> v1.ApplyResponse:
        """Applies the events as one revision."""
        return await (await self.send(v1.ApplyRequest(events=events)))

    async def send(self, request: v1.ApplyRequest) -> asyncio.Future[v1.ApplyResponse]:
        """Waits only for room in the window, and gives the future of the answer.

        The writer fills in the network, the producer and the sequence, on a copy.
        """
        body = request.SerializeToString()
        await self._room.acquire()
        if self._failure:
            self._room.release()
            raise self._failure

        # Two encoded messages, one after the other, read as one in which the later fields win.
        self._stamp.sequence += 1
        encoded = body + self._stamp.SerializeToString()
        answer: asyncio.Future[v1.ApplyResponse] = asyncio.get_running_loop().create_future()
        self._unanswered.append((encoded, answer))
        if self._stream:
            self._stream.send(encoded)
        if not self._answering or self._answering.done():
            self._answering = asyncio.create_task(self._answer_all())
            self._failover.stream_enders.add(self._finish)
        return answer

    async def close(self) -> None:
        """Waits for the answers that are due, and closes the stream."""
        self._failure = self._failure or NetdError(grpc.StatusCode.CANCELLED, "The writer is closed.")
        await self._finish()

    async def __aenter__(self) -> "Writer":
        return self

    async def __aexit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, asyncio.CancelledError) and self._answering:
            self._answering.cancel()
        await self.close()

    async def _finish(self) -> None:
        if self._answering:
            await asyncio.wait([self._answering])
        await self._end_stream()
        self._failover.stream_enders.discard(self._finish)

    async def _answer_all(self) -> None:
        try:
            while self._unanswered:
                answer = await self._failover.run(Retry.PATIENTLY, self._read)
                self._settle(rejection_error(answer.rejection) if answer.HasField("rejection") else answer)
        except (Exception, asyncio.CancelledError) as error:
            ended = NetdError(grpc.StatusCode.CANCELLED, "The writer was ended before the answer came.")
            self._failure = error if isinstance(error, Exception) else ended
            while self._unanswered:
                self._settle(self._failure)
            await self._end_stream()
            self._failover.stream_enders.discard(self._finish)

    def _settle(self, outcome: v1.ApplyResponse | Exception) -> None:
        _, answer = self._unanswered.popleft()
        self._room.release()
        if answer.cancelled():
            return
        if isinstance(outcome, Exception):
            answer.set_exception(outcome)
        else:
            answer.set_result(outcome)

    async def _read(self, address: str) -> v1.ApplyResponse:
        if not self._stream:
            self._stream = _Stream(await self._failover.connect(address, pings=True), self._failover.metadata)
            for request, _ in self._unanswered:
                self._stream.send(request)
        try:
            return await self._stream.read()
        except UnavailableError:
            await self._end_stream()
            raise

    async def _end_stream(self) -> None:
        stream, self._stream = self._stream, None
        if stream:
            await self._failover.disconnect(stream.end())
            await asyncio.wait([stream.sending])


class _Stream:
    """One Apply stream of encoded requests, on a connection of its own."""

    def __init__(self, channel: grpc.aio.Channel, metadata: Metadata) -> None:
        self._channel = channel
        self._call = channel.stream_stream("/netd.v1.NetworkService/Apply")(metadata=metadata)
        # The writer's window bounds it.
        self._unsent: asyncio.Queue[bytes] = asyncio.Queue()
        self.sending = asyncio.create_task(self._send_all())

    def send(self, request: bytes) -> None:
        self._unsent.put_nowait(request)

    async def read(self) -> v1.ApplyResponse:
        with typed_errors():
            encoded = await self._call.read()
        if encoded is grpc.aio.EOF:
            raise UnavailableError("The daemon ended the stream before it had answered.")
        return v1.ApplyResponse.FromString(encoded)

    def end(self) -> grpc.aio.Channel:
        """Cancels the call, and gives the channel back."""
        self.sending.cancel()
        self._call.cancel()
        return self._channel

    async def _send_all(self) -> None:
        # When the stream is over, the reader learns why. A task that ended as cancelled would keep the call, and with
        # it the socket, until the next garbage collection.
        with suppress(grpc.aio.AioRpcError, grpc.aio.BaseError, asyncio.InvalidStateError, asyncio.CancelledError):
            while True:
                await self._call.write(await self._unsent.get())

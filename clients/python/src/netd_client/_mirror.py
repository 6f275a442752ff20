"""Follows a watch."""

import asyncio
from collections import defaultdict, deque
from collections.abc import AsyncGenerator, Mapping

import grpc

from . import v1
from ._credentials import Metadata
from ._errors import UnavailableError, typed_errors
from ._failover import Failover, Retry
from ._tree import MirroredTree, join_pieces


class Mirror:
    """A copy of a network's trees, for one reader at a time.

    It changes only while `follow` is asked for the next update, so the loop's body always sees one whole revision.
    """

    def __init__(self, failover: Failover, request: v1.WatchRequest) -> None:
        if request.HasField("after"):
            raise ValueError("A mirror starts from a snapshot, so `after` must be unset.")
        self._failover = failover
        self._request = v1.WatchRequest()
        self._request.CopyFrom(request)
        self._trees: dict[str, MirroredTree] = {}
        self._cursor: v1.Cursor | None = None
        self._own_links: v1.OwnLinks | None = None

    @property
    def cursor(self) -> v1.Cursor | None:
        """None before the first snapshot."""
        return self._cursor

    @property
    def trees(self) -> Mapping[str, MirroredTree]:
        return self._trees

    @property
    def own_links(self) -> v1.OwnLinks | None:
        """For a request with `node` and `with_causes`: that node's links, and what holds each down.

        Otherwise None, as it is from a daemon that knows no causes.
        """
        return self._own_links

    async def follow(self, *, heartbeats: bool = False) -> AsyncGenerator[v1.Update, None]:
        """Gives a snapshot and then each revision, with its parts joined, once the mirror holds it.

        After the first snapshot it waits for a daemon for ever. A second call goes on where the first stopped.
        Heartbeats that move only the cursor are given where asked for.
        """
        watch: _Watch | None = None

        async def end_watch() -> None:
            nonlocal watch
            ended, watch = watch, None
            if ended:
                await self._failover.disconnect(ended.end())

        async def attempt(address: str) -> v1.Update:
            nonlocal watch
            if not watch:
                channel = await self._failover.connect(address, pings=False)
                watch = _Watch(channel, self._request, self._failover.metadata)
            try:
                return self._install(await watch.read(self._failover.silence), watch.history)
            except UnavailableError:
                await end_watch()
                raise

        self._failover.stream_enders.add(end_watch)
        try:
            while True:
                update = await self._failover.run(Retry.PATIENTLY if self._cursor is None else Retry.FOREVER, attempt)
                if heartbeats or not update.heartbeat or update.HasField("own_links"):
                    yield update
        finally:
            self._failover.stream_enders.discard(end_watch)
            await end_watch()

    def _install(self, parts: list[v1.Update], history: str) -> v1.Update:
        update = _join(parts)
        has_stray_part = any(part.reset or part.revision != update.revision for part in parts[1:])
        if has_stray_part or not (update.reset or self._continues(update, history)):
            # Only a snapshot can be trusted now.
            self._request.ClearField("after")
            raise UnavailableError(f"Revision {update.revision} does not follow the last one.")
        if update.reset:
            self._trees.clear()
            self._own_links = None
        if update.HasField("own_links"):
            self._own_links = update.own_links
        for delta in update.trees:
            if delta.deleted:
                self._trees.pop(delta.tree, None)
                continue
            if delta.HasField("spec"):
                self._trees[delta.tree] = MirroredTree(delta.spec)
            self._trees[delta.tree]._install(delta, self._request.node)
        self._cursor = v1.Cursor(history=history, revision=update.revision)
        self._request.after.CopyFrom(self._cursor)
        return update

    def _continues(self, update: v1.Update, history: str) -> bool:
        held = self._request.after
        return (
            (held.history, held.revision) == (history, update.previous_revision)
            and update.revision >= held.revision + (0 if update.heartbeat else 1)
            and all(delta.deleted or delta.HasField("spec") or delta.tree in self._trees for delta in update.trees)
        )


class _Watch:
    """One Watch stream, on a connection of its own, so that a silent one can be dropped."""

    def __init__(self, channel: grpc.aio.Channel, request: v1.WatchRequest, metadata: Metadata) -> None:
        self.history = ""
        self._channel = channel
        self._call = channel.unary_stream("/netd.v1.NetworkService/Watch")(
            request.SerializeToString(), metadata=metadata
        )
        self._unread: deque[v1.Update] = deque()

    async def read(self, silence: float) -> list[v1.Update]:
        """The parts of the next update."""
        parts: list[v1.Update] = []
        while not parts or parts[-1].more:
            if self._unread:
                parts.append(self._unread.popleft())
            else:
                await self._receive(silence)
        return parts

    def end(self) -> grpc.aio.Channel:
        """Cancels the call, and gives the channel back."""
        self._call.cancel()
        return self._channel

    async def _receive(self, silence: float) -> None:
        try:
            with typed_errors():
                async with asyncio.timeout(silence):
                    encoded = await self._call.read()
        except TimeoutError:
            raise UnavailableError(f"No heartbeat came for {silence} seconds.") from None
        if encoded is grpc.aio.EOF:
            raise UnavailableError("The daemon ended the watch.")
        response = v1.WatchResponse.FromString(encoded)
        self.history = response.history
        self._unread.extend(response.updates)


def _join(parts: list[v1.Update]) -> v1.Update:
    pieces: defaultdict[str, list[v1.TreeDelta]] = defaultdict(list)
    for part in parts:
        for piece in part.trees:
            pieces[piece.tree].append(piece)
    own_links = [link for part in parts for link in part.own_links.links]
    return v1.Update(
        revision=parts[0].revision,
        previous_revision=parts[0].previous_revision,
        reset=parts[0].reset,
        heartbeat=parts[0].heartbeat,
        time=parts[0].time if parts[0].HasField("time") else None,
        author=parts[0].author,
        trees=[join_pieces(of_one_tree) for of_one_tree in pieces.values()],
        events=[event for part in parts for event in part.events],
        own_links=v1.OwnLinks(links=own_links) if parts[0].HasField("own_links") else None,
    )

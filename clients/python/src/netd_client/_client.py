"""The entry point, and the calls that have one answer."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Coroutine, Iterable, Sequence
from typing import Any, TypeVar

import grpc
from google.protobuf.message import Message

from . import v1
from ._credentials import Credentials, File
from ._errors import rejection_error, typed_errors
from ._failover import Failover, Retry
from ._mirror import Mirror
from ._networkx import events_of
from ._tree import join_pieces
from ._writer import Writer

Request = TypeVar("Request", bound=Message)
Response = TypeVar("Response", bound=Message)

_EVENTS_IN_A_PART = 1000


class Client:
    """A client for one daemon, which may have several addresses, each like http://127.0.0.1:7411.

    A call is retried, where that is safe, for `patience` seconds. A connection that says nothing for `silence`
    seconds is broken; heartbeats come every five. `asyncio.timeout` bounds any call.

    `token` goes with every call. For https://, `ca_file` holds the authorities to trust in place of the system's,
    `certificate_file` the client's certificate, and `key_file` its key unless that is in the same file. All are PEM.
    """

    def __init__(
        self,
        *addresses: str,
        patience: float = 30,
        silence: float = 15,
        token: str | None = None,
        ca_file: File = None,
        certificate_file: File = None,
        key_file: File = None,
    ) -> None:
        credentials = Credentials(addresses, token, ca_file, certificate_file, key_file)
        self._failover = Failover(addresses, credentials, patience, silence)
        self._channels: dict[str, grpc.aio.Channel] = {}
        self._connecting: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)

        call, once = self._unary, Retry.IF_NEVER_SENT
        self.create_network = call("NetworkService", v1.CreateNetworkRequest, v1.CreateNetworkResponse, once)
        self.delete_network = call("NetworkService", v1.DeleteNetworkRequest, v1.DeleteNetworkResponse, once)
        self.update_network = call("NetworkService", v1.UpdateNetworkRequest, v1.UpdateNetworkResponse, once)
        self._list_networks = call("NetworkService", v1.ListNetworksRequest, v1.ListNetworksResponse)
        self.preview = call("NetworkService", v1.PreviewRequest, v1.PreviewResponse)
        self.capacity = call("QueryService", v1.CapacityRequest, v1.CapacityResponse)
        self.clearance = call("QueryService", v1.ClearanceRequest, v1.ClearanceResponse)
        self.replay = call("QueryService", v1.ReplayRequest, v1.ReplayResponse)
        self.weak_points = call("QueryService", v1.WeakPointsRequest, v1.WeakPointsResponse)
        self.link_use = call("QueryService", v1.LinkUseRequest, v1.LinkUseResponse)
        self.shared_paths = call("QueryService", v1.SharedPathsRequest, v1.SharedPathsResponse)
        self.best_path = call("RouteService", v1.BestPathRequest, v1.BestPathResponse)
        self.pareto_paths = call("RouteService", v1.ParetoPathsRequest, v1.ParetoPathsResponse)
        self.nonlinear_path = call("RouteService", v1.NonlinearPathRequest, v1.NonlinearPathResponse)
        self.ordered_route = call("RouteService", v1.OrderedRouteRequest, v1.OrderedRouteResponse)
        self.list_nodes = call("StateService", v1.ListNodesRequest, v1.ListNodesResponse)
        self.list_links = call("StateService", v1.ListLinksRequest, v1.ListLinksResponse)
        self.list_trees = call("StateService", v1.ListTreesRequest, v1.ListTreesResponse)
        self.list_placements = call("StateService", v1.ListPlacementsRequest, v1.ListPlacementsResponse)
        self.way_to_root = call("StateService", v1.WayToRootRequest, v1.WayToRootResponse)
        self.list_down = call("StateService", v1.ListDownRequest, v1.ListDownResponse)
        self.read_log = call("StateService", v1.ReadLogRequest, v1.ReadLogResponse)
        self.report = call("AgentService", v1.ReportRequest, v1.ReportResponse)
        self.list_agents = call("AgentService", v1.ListAgentsRequest, v1.ListAgentsResponse)
        self.await_installed = call("AgentService", v1.AwaitInstalledRequest, v1.AwaitInstalledResponse)
        self.await_turn = call("AgentService", v1.AwaitTurnRequest, v1.AwaitTurnResponse)

    def writer(self, network: str, *, window: int = 256) -> Writer:
        """`window` is how many requests may be unanswered: at most 4,096, as the daemon remembers no more."""
        return Writer(self._failover, network, window)

    def mirror(self, request: v1.WatchRequest) -> Mirror:
        """The mirror keeps the cursor, so the request's `after` must be unset."""
        return Mirror(self._failover, request)

    async def list_networks(self, request: v1.ListNetworksRequest | None = None) -> v1.ListNetworksResponse:
        return await self._list_networks(v1.ListNetworksRequest() if request is None else request)

    async def load_network(self, network: str | v1.Network, events: Iterable[v1.Event]) -> v1.NetworkStatus:
        """Creates a network from any number of events. It appears whole, or not at all."""
        parts = [v1.LoadNetworkRequest(network=v1.Network(name=network) if isinstance(network, str) else network)]
        for event in events:
            if len(parts[-1].events) == _EVENTS_IN_A_PART:
                parts.append(v1.LoadNetworkRequest())
            parts[-1].events.append(event)
        parts[-1].last = True

        async def attempt(address: str) -> v1.LoadNetworkResponse:
            method = (await self._shared_channel(address)).stream_unary("/netd.v1.NetworkService/LoadNetwork")
            with typed_errors():
                answer = method((part.SerializeToString() for part in parts), metadata=self._failover.metadata)
                return v1.LoadNetworkResponse.FromString(await answer)

        response = await self._failover.run(Retry.IF_NEVER_SENT, attempt)
        if response.HasField("rejection"):
            raise rejection_error(response.rejection)
        return response.status

    async def load_networkx(
        self, network: str | v1.Network, graph: Any, *, weights: Sequence[str] = ()
    ) -> v1.NetworkStatus:
        """Creates a network from a NetworkX graph of any class. A node's id is `str(node)`.

        Of a node it reads `demand`, `pos` or else `x` and `y`, and all text as labels. Of an edge it reads `id`, `cost`
        or else `weight`, `capacity`, `delay`, `tags`, and the further `weights` that are named.
        """
        return await self.load_network(network, events_of(graph, weights))

    async def compute_tree(self, request: v1.ComputeTreeRequest) -> v1.ComputeTreeResponse:
        """Computes a tree once, and joins the parts in which it comes."""

        async def attempt(address: str) -> v1.ComputeTreeResponse:
            channel = await self._shared_channel(address)
            method = channel.unary_stream(
                "/netd.v1.QueryService/ComputeTree", response_deserializer=v1.ComputeTreeResponse.FromString
            )
            with typed_errors():
                parts = [part async for part in method(request.SerializeToString(), metadata=self._failover.metadata)]
            tree = join_pieces([part.tree for part in parts])
            return v1.ComputeTreeResponse(revision=parts[0].revision, tree=tree, warnings=parts[0].warnings)

        return await self._failover.run(Retry.PATIENTLY, attempt)

    async def close(self) -> None:
        """Ends its calls, writers and mirrors at once, with a `NetdError` whose code is CANCELLED."""
        await self._failover.close()

    async def __aenter__(self) -> "Client":
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    def _unary(
        self, service: str, request_type: type[Request], response_type: type[Response], retry: Retry = Retry.PATIENTLY
    ) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        path = f"/netd.v1.{service}/{request_type.__name__.removesuffix('Request')}"

        async def call(request: Request) -> Response:
            if not isinstance(request, request_type):
                raise TypeError(f"This call takes a {request_type.__name__}, not a {type(request).__name__}.")

            async def attempt(address: str) -> Response:
                channel = await self._shared_channel(address)
                with typed_errors():
                    answer = channel.unary_unary(path)(request.SerializeToString(), metadata=self._failover.metadata)
                    return response_type.FromString(await answer)

            return await self._failover.run(retry, attempt)

        return call

    async def _shared_channel(self, address: str) -> grpc.aio.Channel:
        async with self._connecting[address]:
            if address in self._channels and self._channels[address].get_state() is not grpc.ChannelConnectivity.READY:
                await self._failover.disconnect(self._channels.pop(address))
            if address not in self._channels:
                self._channels[address] = await self._failover.connect(address, pings=True)
            return self._channels[address]

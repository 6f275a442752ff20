using System.Runtime.CompilerServices;
using Grpc.Core;
using NetDaemon.Engine.Routes;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

/// <summary>
/// RouteService. The writer only lends a fork; each search then runs beside it, on that one revision.
/// </summary>
internal sealed class RouteEndpoint(NetworkRegistry networks, LongWork longWork, DaemonOptions options)
    : RouteService.RouteServiceBase
{
    // The map that each network was last asked about. It goes when its network does.
    private static readonly ConditionalWeakTable<NetworkHost, RouteMap> LastMaps = [];

    public override Task<BestPathResponse> BestPath(BestPathRequest request, ServerCallContext context) =>
        AnswerAsync(request.Network, request, BestPathQuery.Answer, context);

    public override Task<ParetoPathsResponse> ParetoPaths(ParetoPathsRequest request, ServerCallContext context) =>
        AnswerAsync(request.Network, request, ParetoQuery.Answer, context);

    public override Task<NonlinearPathResponse> NonlinearPath(
        NonlinearPathRequest request, ServerCallContext context) =>
        AnswerAsync(request.Network, request, NonlinearQuery.Answer, context);

    public override Task<OrderedRouteResponse> OrderedRoute(OrderedRouteRequest request, ServerCallContext context) =>
        AnswerAsync(request.Network, request, OrderedRouteQuery.Answer, context);

    private static async Task<RouteMap> MapOfAsync(NetworkHost host, CancellationToken cancellation)
    {
        var map = await host.ReadAsync(
            engine => LastMaps.TryGetValue(host, out var last) && last.Revision == engine.State.Revision
                ? last
                : new RouteMap(engine.State),
            cancellation);

        // Only now is the revision on disk. Until then it could be lost, and its number given to another.
        lock (LastMaps)
        {
            if (LastMaps.TryGetValue(host, out var kept) && kept.Revision >= map.Revision)
            {
                return kept;
            }

            LastMaps.AddOrUpdate(host, map);
            return map;
        }
    }

    private async Task<TResponse> AnswerAsync<TRequest, TResponse>(
        string network, TRequest request, Func<TRequest, RouteMap, RouteLimits, CancellationToken, TResponse> answer,
        ServerCallContext context)
    {
        var map = await MapOfAsync(networks.Get(network), context.CancellationToken);
        return await longWork.RunAsync(context, cancellation => answer(request, map, options.Routes, cancellation));
    }
}

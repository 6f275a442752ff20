using NetDaemon.Algorithms.Routing.Ordered;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Routes;

internal static class OrderedRouteQuery
{
    private const string Advice = "it holds a distance from each distinct start and stop to each stop, so name fewer";

    public static OrderedRouteResponse Answer(
        OrderedRouteRequest request, RouteMap map, RouteLimits limits, CancellationToken cancellation)
    {
        Require.Known("mode", request.Mode);
        var graph = map.Graph();
        var (starts, stops) = (graph.SomeNodes("starts", request.Starts), graph.Nodes("stops", request.Stops));
        var weights = graph.Weights("weight", request.Weight, WeightNames.Cost);
        var covers = request.Mode == OrderedRouteMode.Cover;
        if (covers)
        {
            RequireCoverable(request);
        }

        // A packet at a node that is down stays there.
        int[] packets = [.. Enumerable.Range(0, starts.Length).Where(packet => starts[packet] != RouteGraph.Down)];
        var origins = Array.ConvertAll(packets, packet => starts[packet]);
        var itinerary = stops.Contains(RouteGraph.Down) ? null : limits.Search("stops", Advice, budget => covers
            ? new OrderedRoutes(graph.Graph, weights, budget).Cover(origins, stops)
            : new OrderedRoutes(graph.Graph, weights, budget).Serve(origins, stops), cancellation);
        return new OrderedRouteResponse
        {
            Revision = map.Revision,
            Cost = itinerary?.Cost ?? double.PositiveInfinity,
            Packets = { itinerary?.Packets.Select(packet => (uint)packets[packet]) ?? [] },
        };
    }

    private static void RequireCoverable(OrderedRouteRequest request)
    {
        HashSet<string> stops = [];
        foreach (var (index, stop) in request.Stops.Index())
        {
            if (!stops.Add(stop))
            {
                throw Invalid($"stops[{index}]", stop, "comes twice, and the stops to cover must be distinct");
            }
        }

        foreach (var (index, start) in request.Starts.Index())
        {
            if (!stops.Contains(start))
            {
                throw Invalid($"starts[{index}]", start, "is not among the stops to cover");
            }
        }

        if (!request.Starts.Contains(request.Stops[0]))
        {
            throw Invalid("stops[0]", request.Stops[0], "is not among the starts, and no packet can move back to it");
        }
    }
}

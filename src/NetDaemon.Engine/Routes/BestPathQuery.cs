using NetDaemon.Algorithms.Routing.Lexicographic;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.V1;

namespace NetDaemon.Engine.Routes;

internal static class BestPathQuery
{
    private const string Advice = "ask for fewer targets or criteria at once, or add a filter";

    public static BestPathResponse Answer(
        BestPathRequest request, RouteMap map, RouteLimits limits, CancellationToken cancellation)
    {
        limits.RequireRoomFor("criteria", request.Criteria.Count, map);
        var graph = map.Graph(request.Filter);
        var sources = graph.Ends("sources", request.Sources);
        var targets = graph.SomeNodes("targets", request.Targets);
        var criteria = Criteria.Read(request.Criteria, graph);

        var timesAsked = targets.Where(target => target != RouteGraph.Down).CountBy(target => target).ToDictionary();
        var size = new AnswerSize(limits, cancellation);
        var routes = limits.Search("targets", Advice, budget =>
            new LexicographicPaths(criteria, budget).Find(graph.Graph, sources, [.. timesAsked.Keys]).ToDictionary(
                found => found.Target,
                found => size.Count(graph.ToMessage(found.Route), timesAsked[found.Target])), cancellation);

        var noPath = new ScoredPath();
        return new BestPathResponse
        {
            Revision = map.Revision,
            Routes = { targets.Select(target => routes.GetValueOrDefault(target, noPath)) },
            Warnings = { EventWarnings.Of(request.Filter, map.Topology) },
        };
    }
}

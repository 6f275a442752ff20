using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Routing.Nonlinear;

/// <param name="Types">By edge: the term that it counts towards, or -1 where it may not be used.</param>
internal sealed record NonlinearQuestion(
    Graph Graph, int[] Types, double[] Latencies, NonlinearCost Cost, int[] Sources, int[] Targets)
{
    /// <summary>One sum for each type, in which the edges of other types count as 0.</summary>
    public PathCriterion[] LatencyByType() => [.. Cost.Terms.Select((_, type) =>
        new PathCriterion(Fold.Sum, [.. Latencies.Select((latency, edge) => Types[edge] == type ? latency : 0)]))];

    /// <summary>A route whose values are its total latencies by type.</summary>
    public Route RouteAlong(int source, int[] edges)
    {
        var totals = new double[Cost.Terms.Length];
        foreach (var edge in edges)
        {
            totals[Types[edge]] += Latencies[edge];
        }

        return new Route(source, edges, totals);
    }
}

using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Bottleneck;

/// <summary>The paths from one source whose heaviest edges are lightest. They serve every set of receivers.</summary>
/// <param name="Heaviest">By node: negative infinity at the source, and infinity where there is no path.</param>
/// <param name="ParentEdge">The last edge of a node's path; -1 for the source and where there is no path.</param>
internal sealed record BottleneckPaths(double[] Heaviest, int[] ParentEdge);

/// <summary>
/// Bottleneck paths to all nodes, on directed and undirected edges (Georgiadis, "Bottleneck multicast trees in linear
/// time"): Dijkstra's algorithm with one bucket for each rank of weight in place of a heap. Exact; O(n + m).
/// </summary>
internal static class Georgiadis
{
    private const int Unreached = int.MaxValue;

    public static double Solve(BottleneckProblem problem, CancellationToken cancellation = default)
    {
        var paths = PathsFrom(problem.Graph, new RankedWeights(problem.Weights), problem.Source, cancellation);
        return problem.Receivers.Select(receiver => paths.Heaviest[receiver])
            .Where(bottleneck => bottleneck < double.PositiveInfinity)
            .DefaultIfEmpty(double.NegativeInfinity)
            .Max();
    }

    public static BottleneckPaths PathsFrom(
        Graph graph, RankedWeights weights, int source, CancellationToken cancellation = default)
    {
        var (label, parentEdge) = (Arrays.Filled(graph.NodeCount, Unreached), Arrays.Filled(graph.NodeCount, -1));
        var bottleneck = Arrays.Filled(graph.NodeCount, double.PositiveInfinity);
        var (buckets, rank) = (new Buckets(weights.Count, 3 * graph.NodeCount), weights.Rank);
        label[source] = 0;
        buckets.Add(0, source);
        for (var level = 0; level < weights.Count; level++)
        {
            // The paper's listing takes one node from each bucket; it has to be emptied.
            while (buckets.TryTake(level, out var node))
            {
                if (label[node] < level)
                {
                    continue;
                }

                cancellation.ThrowIfCancellationRequested();
                bottleneck[node] = weights.WeightOf(level);
                foreach (var (to, edge) in graph.ArcsFrom(node))
                {
                    if (label[to] > level && Math.Max(level, rank[edge]) is var through && through < label[to])
                    {
                        (label[to], parentEdge[to]) = (through, edge);
                        buckets.Add(through, to);
                    }
                }
            }
        }

        return new BottleneckPaths(bottleneck, parentEdge);
    }
}

using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Routing;

/// <summary>
/// The best paths by one criterion (Dijkstra, with any <see cref="Fold"/>). Exact; O(m log n). Unlike
/// <see cref="ShortestPaths"/> it tells a path of infinite weight from no path, and it can stop early.
/// </summary>
/// <param name="Score">NaN where a node was not reached, so that every comparison with it is false.</param>
/// <param name="ParentEdge">The last edge of a node's path, or -1.</param>
internal sealed record BestScores(Graph Graph, double[] Score, int[] ParentEdge)
{
    /// <param name="targets">If any are given, only scores up to that of the worst of them are final.</param>
    public static BestScores From(
        Graph graph, PathCriterion criterion, int[] sources, ReadOnlySpan<int> targets,
        CancellationToken cancellation) =>
        From(graph, criterion, sources.Select(source => (source, criterion.Start)), targets, cancellation);

    /// <summary>From sources that each start with a score of their own.</summary>
    public static BestScores From(
        Graph graph, PathCriterion criterion, IEnumerable<(int Node, double Score)> sources, ReadOnlySpan<int> targets,
        CancellationToken cancellation)
    {
        var scores = Arrays.Filled(graph.NodeCount, double.NaN);
        var parentEdge = Arrays.Filled(graph.NodeCount, -1);
        var frontier = new Frontier();
        foreach (var (source, start) in sources)
        {
            if (!(start >= scores[source]))
            {
                frontier.Push(source, scores[source] = start);
            }
        }

        var settledTargets = 0;
        while (frontier.TryPop(out var node, out var score))
        {
            while (settledTargets < targets.Length && scores[targets[settledTargets]] < score)
            {
                settledTargets++;
            }

            if (settledTargets == targets.Length && !targets.IsEmpty)
            {
                break;
            }

            if (score > scores[node])
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            foreach (var first in graph.ArcsFrom(node))
            {
                // A node with only one way on is passed at once; see Corridors.
                for (var (from, arc, through, edges) = (node, first, score, 1); ; edges++)
                {
                    if ((through = criterion.Extend(through, arc.Edge)) >= scores[arc.To])
                    {
                        break;
                    }

                    (scores[arc.To], parentEdge[arc.To]) = (through, arc.Edge);
                    if (edges == Corridors.LongestStep
                        || graph.ArcsFrom(arc.To) is not [var one, var other] || (one.To != from && other.To != from))
                    {
                        frontier.Push(arc.To, through);
                        break;
                    }

                    (from, arc) = (arc.To, one.To == from ? other : one);
                }
            }
        }

        return new BestScores(graph, scores, parentEdge);
    }

    public bool Reaches(int node) => !double.IsNaN(Score[node]);

    /// <summary>The edges from a node back to its source.</summary>
    public int[] PathBack(int node, out int source)
    {
        List<int> edges = [];
        for (source = node; ParentEdge[source] is >= 0 and var edge; source = Graph.Edges[edge].Other(source))
        {
            edges.Add(edge);
        }

        return [.. edges];
    }
}

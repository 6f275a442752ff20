using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Tests.Connectivity;

/// <summary>The slow and obvious twins of the connectivity algorithms, and inputs for both.</summary>
internal static class Naive
{
    /// <summary>
    /// An edge whose ends are at most so far apart on a circle: a small reach gives rings and ladders.
    /// </summary>
    public static Edge RandomEdge(Random random, int nodes, int reach)
    {
        var a = random.Next(nodes);
        return new Edge(a, (a + 1 + random.Next(Math.Min(reach, nodes - 1))) % nodes);
    }

    /// <summary>By node, the lowest node of its component.</summary>
    public static int[] Labels(int nodes, IEnumerable<Edge> edges)
    {
        var labels = Enumerable.Range(0, nodes).ToArray();
        foreach (var (a, b, _) in edges)
        {
            labels.AsSpan().Replace(Math.Max(labels[a], labels[b]), Math.Min(labels[a], labels[b]));
        }

        return labels;
    }

    /// <summary>
    /// By node, the capacity of the widest path from a source, by relaxing edges until nothing changes.
    /// </summary>
    public static double?[] Widest(int nodes, IReadOnlyCollection<RankedEdge> edges, int source)
    {
        var widest = new double?[nodes];
        widest[source] = double.PositiveInfinity;
        for (var changed = true; changed;)
        {
            changed = false;
            foreach (var edge in edges)
            {
                foreach (var from in new[] { edge.A, edge.B })
                {
                    var through = Math.Min(widest[from] ?? -1, edge.Rank.Capacity);
                    if (through > (widest[edge.Other(from)] ?? -1))
                    {
                        (widest[edge.Other(from)], changed) = (through, true);
                    }
                }
            }
        }

        return widest;
    }

    public static NodeTotals Sum(IEnumerable<NodeTotals> totals) =>
        totals.Aggregate(default(NodeTotals), (a, b) => a + b);

    /// <summary>The totals of the nodes that are connected to node 0.</summary>
    public static NodeTotals Reached(NodeTotals[] totals, IEnumerable<Edge> edges)
    {
        var labels = Labels(totals.Length, edges);
        return Sum(totals.Where((_, node) => labels[node] == 0));
    }
}

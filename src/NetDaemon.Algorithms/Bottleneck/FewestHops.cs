using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Bottleneck;

/// <summary>
/// The paths with the fewest hops over the arcs that a rule admits (breadth-first search). Exact; O(m). Of a node's
/// equally short ways in, the edge with the lowest number wins.
/// </summary>
/// <param name="Hops">-1 where a node cannot be reached.</param>
/// <param name="ParentEdge">The last edge of a node's path; -1 for a source and where there is no path.</param>
internal sealed record FewestHops(int[] Hops, int[] ParentEdge)
{
    /// <param name="sources">Distinct.</param>
    /// <param name="admits">Whether a path may leave this node by this arc.</param>
    public static FewestHops From(Graph graph, ReadOnlySpan<int> sources, Func<int, Arc, bool> admits)
    {
        var (hops, parentEdge) = (Arrays.Filled(graph.NodeCount, -1), Arrays.Filled(graph.NodeCount, -1));
        var (queue, queued) = (GC.AllocateUninitializedArray<int>(graph.NodeCount), 0);
        foreach (var source in sources)
        {
            (hops[source], queue[queued++]) = (0, source);
        }

        for (var index = 0; index < queued; index++)
        {
            var node = queue[index];
            var further = hops[node] + 1;
            foreach (var arc in graph.ArcsFrom(node))
            {
                var isNew = hops[arc.To] < 0;
                if ((isNew || (hops[arc.To] == further && arc.Edge < parentEdge[arc.To])) && admits(node, arc))
                {
                    (hops[arc.To], parentEdge[arc.To]) = (further, arc.Edge);
                    if (isNew)
                    {
                        queue[queued++] = arc.To;
                    }
                }
            }
        }

        return new FewestHops(hops, parentEdge);
    }
}

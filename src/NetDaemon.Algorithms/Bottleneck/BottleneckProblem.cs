using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Bottleneck;

/// <summary>
/// Asks for the tree from a source to its receivers whose heaviest edge is as light as can be. That edge's weight is
/// the bottleneck; it is negative infinity where no receiver needs an edge. Receivers that cannot be reached do not
/// count. For the maximum capacity tree (Andreica and Tapus, 2009, section 2), negate the capacities.
/// </summary>
/// <param name="Weights">By edge; below positive infinity.</param>
internal sealed record BottleneckProblem(Graph Graph, double[] Weights, int Source, int[] Receivers)
{
    /// <summary>The receivers, other than the source, that some path leads to.</summary>
    public int[] ReachableReceivers()
    {
        var hops = FewestHops.From(Graph, [Source], (_, _) => true).Hops;
        return Array.FindAll(Receivers, receiver => hops[receiver] > 0);
    }

    /// <summary>Of the trees that have no edge heavier than the bottleneck, the one with the fewest hops.</summary>
    public FewestHops TreeWithin(double bottleneck) =>
        FewestHops.From(Graph, [Source], (_, arc) => Weights[arc.Edge] <= bottleneck);

    /// <summary>The edge numbers with their weights, for an algorithm to rearrange.</summary>
    public Weighted<int>[] WeightedEdges()
    {
        var edges = GC.AllocateUninitializedArray<Weighted<int>>(Weights.Length);
        for (var edge = 0; edge < edges.Length; edge++)
        {
            edges[edge] = new Weighted<int>(Weights[edge], edge);
        }

        return edges;
    }
}

using NetDaemon.Algorithms.Connectivity;

namespace NetDaemon.Algorithms;

/// <summary>
/// The widest path between any two nodes, with the weights as capacities (Andreica and Tapus). Exact; O(m log m) to
/// build and O(log n) for a capacity. For any number of threads.
/// </summary>
public sealed class WidestPaths
{
    private readonly WeightedGraph _graph;
    private readonly FrozenForest _forest;

    public WidestPaths(WeightedGraph graph, CancellationToken cancellation = default)
    {
        var edges = new RankedEdge[graph.Weights.Length];
        for (var number = 0; number < edges.Length; number++)
        {
            var (edge, rank) = (graph.Graph.Edges[number], new Rank(graph.Weights[number], number + 1));
            edges[number] = new RankedEdge(number, edge.A, edge.B, rank);
        }

        (_graph, _forest) = (graph, new FrozenForest(graph.NodeCount, edges, cancellation));
    }

    /// <summary>The weight of the path's narrowest edge: infinite from a node to itself, null with no path.</summary>
    public double? Capacity(int a, int b) => _graph.Require(a, nameof(a)) == _graph.Require(b, nameof(b))
        ? double.PositiveInfinity
        : _forest.Capacity(a, b);

    /// <summary>The numbers of the path's edges, from a to b; null where there is no path.</summary>
    public IReadOnlyList<int>? Path(int a, int b)
    {
        if (Capacity(a, b) is null)
        {
            return null;
        }

        List<int> edges = [];
        _forest.AppendPath(a, b, edges);
        return edges;
    }
}

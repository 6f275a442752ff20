using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Redundant;

/// <summary>Where two trees from one source have to lead, and what they may use. The graph is undirected.</summary>
internal sealed class PairProblem
{
    private readonly bool[] _isReceiver;

    public PairProblem(Graph graph, double[] weights, int source, IEnumerable<int> receivers)
    {
        (Graph, Weights, Source, Receivers) = (graph, weights, source, [.. receivers.Where(node => node != source)]);
        _isReceiver = new bool[graph.NodeCount];
        Array.ForEach(Receivers, receiver => _isReceiver[receiver] = true);
    }

    public Graph Graph { get; }

    public double[] Weights { get; }

    public int Source { get; }

    public int[] Receivers { get; }

    /// <summary>By <see cref="ArcOf"/>: how many of the two trees fit. Null where both fit everywhere.</summary>
    public byte[]? Room { get; init; }

    /// <summary>The part of <see cref="Room"/> that need not be taken from others. Null where that is all.</summary>
    public byte[]? FreeRoom { get; init; }

    /// <summary>What every path with room passes.</summary>
    public Dominators Dominators => field ??= new Dominators(this, (edge, to) => RoomOn(edge, to) > 0);

    public bool IsReceiver(int node) => _isReceiver[node];

    /// <summary>Numbers the direction of an edge that enters a node.</summary>
    public int ArcOf(int edge, int to) => (2 * edge) + (Graph.Edges[edge].B == to ? 0 : 1);

    public int RoomOn(int edge, int to) => Room?[ArcOf(edge, to)] ?? 2;
}

using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Graphs;

/// <summary>A link between two dense node numbers. A directed one leads from A to B only.</summary>
internal readonly record struct Edge(int A, int B, bool Directed = false)
{
    public int Other(int end) => end == A ? B : A;
}

/// <summary>One way along an edge.</summary>
internal readonly record struct Arc(int To, int Edge);

/// <summary>
/// An immutable graph in compressed rows. Weights live beside it, in arrays by edge number. A node's arcs
/// are in the order of their edges.
/// </summary>
internal sealed class Graph
{
    private readonly Edge[] _edges;
    private readonly int[] _firstArc;
    private readonly Arc[] _arcs;
    private Graph? _reversed;

    public Graph(int nodeCount, Edge[] edges)
    {
        _edges = edges;
        _firstArc = new int[nodeCount + 1];
        foreach (var edge in edges)
        {
            _firstArc[edge.A]++;
            _firstArc[edge.B] += edge.Directed ? 0 : 1;
            HasDirectedEdges |= edge.Directed;
        }

        for (var node = 0; node < nodeCount; node++)
        {
            _firstArc[node + 1] += _firstArc[node];
        }

        // Each row fills from its end, which leaves its counter at its start.
        _arcs = new Arc[_firstArc[nodeCount]];
        for (var number = edges.Length - 1; number >= 0; number--)
        {
            var edge = edges[number];
            _arcs[--_firstArc[edge.A]] = new Arc(edge.B, number);
            if (!edge.Directed)
            {
                _arcs[--_firstArc[edge.B]] = new Arc(edge.A, number);
            }
        }
    }

    public int NodeCount => _firstArc.Length - 1;

    public ReadOnlySpan<Edge> Edges => _edges;

    public bool HasDirectedEdges { get; }

    /// <summary>The same edge numbers, with every directed edge turned round.</summary>
    public Graph Reversed => !HasDirectedEdges
        ? this
        : _reversed ??= new Graph(NodeCount, Array.ConvertAll(_edges, edge => edge with { A = edge.B, B = edge.A }));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Arc> ArcsFrom(int node) => new(_arcs, _firstArc[node], _firstArc[node + 1] - _firstArc[node]);
}

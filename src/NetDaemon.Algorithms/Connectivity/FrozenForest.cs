using System.Runtime.InteropServices;

namespace NetDaemon.Algorithms.Connectivity;

/// <summary>
/// The maximum spanning forest of a graph that does not change (Kruskal). Values come from a
/// <see cref="UnionForest"/> in O(log n), and paths from the spanning forest in time by their length. Exact;
/// O(m log m) to build. Any number of threads may read it.
/// </summary>
internal sealed class FrozenForest : IWidestPaths
{
    private readonly Hook[] _hooks;

    /// <param name="edges">Left sorted, best first.</param>
    public FrozenForest(int nodeCount, Span<RankedEdge> edges, CancellationToken cancellation = default)
    {
        RankedEdge.Sort(edges, cancellation);
        Unions = new UnionForest(nodeCount);
        _hooks = new Hook[nodeCount];
        var degrees = new int[nodeCount];
        foreach (ref readonly var edge in edges)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Unions.Unite(edge.A, edge.B, edge.Rank.Capacity))
            {
                _hooks[edge.A].Toggle(edge.B, edge.Id);
                _hooks[edge.B].Toggle(edge.A, edge.Id);
                degrees[edge.A]++;
                degrees[edge.B]++;
            }
        }

        Unions.CountLevels();
        PeelLeaves(degrees);
    }

    public UnionForest Unions { get; }

    /// <summary>The id of the edge from a node to its parent in the spanning forest, or -1 for a root.</summary>
    public int EdgeAbove(int node) => _hooks[node].Turn == Hook.Root ? -1 : _hooks[node].Edge;

    /// <summary>A node beyond those that the forest was built for stands alone.</summary>
    public double? Capacity(int a, int b) => Math.Max(a, b) < _hooks.Length ? Unions.Capacity(a, b) : null;

    public void AppendPath(int a, int b, List<int> edges)
    {
        // A node is peeled before its parent, so the one that was peeled first is not the common ancestor.
        var top = b;
        while (a != top)
        {
            if (_hooks[a].Turn < _hooks[top].Turn)
            {
                edges.Add(_hooks[a].Edge);
                a = _hooks[a].Parent;
            }
            else
            {
                top = _hooks[top].Parent;
            }
        }

        var descent = edges.Count;
        for (; b != top; b = _hooks[b].Parent)
        {
            edges.Add(_hooks[b].Edge);
        }

        CollectionsMarshal.AsSpan(edges)[descent..].Reverse();
    }

    /// <summary>
    /// Roots the forest without adjacency lists. A hook starts as the XOR of all its node's neighbours and edges,
    /// so once the children are peeled off, the parent is what remains.
    /// </summary>
    private void PeelLeaves(int[] degrees)
    {
        var turn = 0;
        for (var start = 0; start < degrees.Length; start++)
        {
            for (var leaf = start; degrees[leaf] == 1; leaf = _hooks[leaf].Parent)
            {
                ref var hook = ref _hooks[leaf];
                _hooks[hook.Parent].Toggle(leaf, hook.Edge);
                degrees[hook.Parent]--;
                (degrees[leaf], hook.Turn) = (-1, turn++);
            }
        }

        for (var node = 0; node < degrees.Length; node++)
        {
            if (degrees[node] == 0)
            {
                _hooks[node].Turn = Hook.Root;
            }
        }
    }

    private struct Hook
    {
        public const int Root = int.MaxValue;

        public int Parent;
        public int Edge;
        public int Turn;

        public void Toggle(int neighbour, int edge) => (Parent, Edge) = (Parent ^ neighbour, Edge ^ edge);
    }
}

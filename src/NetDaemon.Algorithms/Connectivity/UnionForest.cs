namespace NetDaemon.Algorithms.Connectivity;

/// <summary>
/// Maximum capacity path queries (Andreica and Tapus, section 3): Kruskal's unions, by rank and without path
/// compression, each marked with the capacity of its edge. Exact; O(log n) for a union or a query. The forest is
/// so low that the paper's ancestor jumps gain nothing on its plain climb: see `scripts/bench capacity`.
/// </summary>
internal sealed class UnionForest(int nodeCount)
{
    private readonly Union[] _above = Arrays.Filled(nodeCount, new Union(-1, 0, 0));
    private readonly byte[] _rank = new byte[nodeCount];

    /// <summary>A node's parent, which is -1 for a root, and the capacity at which they were united.</summary>
    public (int Parent, double Capacity) Above(int node) => (_above[node].Parent, _above[node].Capacity);

    /// <summary>Takes the next edge, which is no wider than any before; false if its ends were connected.</summary>
    public bool Unite(int a, int b, double capacity)
    {
        (a, b) = (RootOf(a), RootOf(b));
        if (a == b)
        {
            return false;
        }

        var (lower, higher) = _rank[a] < _rank[b] ? (a, b) : (b, a);
        (_above[lower].Parent, _above[lower].Capacity) = (higher, capacity);
        _rank[higher] = (byte)Math.Max(_rank[higher], _rank[lower] + 1);
        return true;
    }

    /// <summary>After the last union, and before the first query.</summary>
    public void CountLevels()
    {
        for (var node = 0; node < _above.Length; node++)
        {
            for (var at = node; _above[at].Parent >= 0; at = _above[at].Parent)
            {
                _above[node].Level++;
            }
        }
    }

    /// <summary>The narrowest union between two nodes, or null where they have no common ancestor.</summary>
    public double? Capacity(int a, int b)
    {
        var (above, least) = (_above, double.PositiveInfinity);
        var lead = above[a].Level - above[b].Level;
        for ((a, b, lead) = lead >= 0 ? (a, b, lead) : (b, a, -lead); lead > 0; lead--)
        {
            (least, a) = (double.MinNative(least, above[a].Capacity), above[a].Parent);
        }

        while (a != b)
        {
            least = double.MinNative(least, double.MinNative(above[a].Capacity, above[b].Capacity));
            (a, b) = (above[a].Parent, above[b].Parent);
        }

        return a >= 0 ? least : null;
    }

    private int RootOf(int node)
    {
        while (_above[node].Parent is >= 0 and var parent)
        {
            node = parent;
        }

        return node;
    }

    private record struct Union(int Parent, int Level, double Capacity);
}

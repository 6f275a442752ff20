namespace NetDaemon.Algorithms.Graphs;

/// <summary>Disjoint sets over 0..count-1, by size and with path halving: nearly constant time for each call.</summary>
internal sealed class UnionFind
{
    // A representative holds its set's size, negated.
    private int[] _parent = [];

    public UnionFind(int count) => Grow(count);

    /// <summary>Makes room for at least this many elements; the new ones stand alone.</summary>
    public void Grow(int count) => Arrays.Grow(ref _parent, count, -1);

    public int Find(int element)
    {
        var parent = _parent;
        while (parent[element] is >= 0 and var above)
        {
            if (parent[above] < 0)
            {
                return above;
            }

            element = parent[element] = parent[above];
        }

        return element;
    }

    public int SizeOf(int element) => -_parent[Find(element)];

    /// <summary>Merges two sets; false if they were one already.</summary>
    public bool Union(int a, int b)
    {
        (a, b) = (Find(a), Find(b));
        if (a == b)
        {
            return false;
        }

        if (_parent[a] > _parent[b])
        {
            (a, b) = (b, a);
        }

        _parent[a] += _parent[b];
        _parent[b] = a;
        return true;
    }
}

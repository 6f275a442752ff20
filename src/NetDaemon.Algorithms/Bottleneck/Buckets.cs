namespace NetDaemon.Algorithms.Bottleneck;

/// <summary>Numbered stacks of nodes, with constant time for each call. A node may be in several.</summary>
internal sealed class Buckets(int count, int expectedEntries)
{
    // Entries count from 1, which leaves 0 for none.
    private readonly int[] _top = new int[count];
    private (int Node, int Below)[] _entries = new (int, int)[expectedEntries + 1];
    private int _used;

    public void Add(int bucket, int node)
    {
        if (++_used == _entries.Length)
        {
            Arrays.Grow(ref _entries, _used + 1);
        }

        _entries[_used] = (node, _top[bucket]);
        _top[bucket] = _used;
    }

    public bool TryTake(int bucket, out int node)
    {
        var top = _top[bucket];
        (node, _top[bucket]) = _entries[top];
        return top != 0;
    }
}

namespace NetDaemon.Algorithms.Bottleneck;

/// <summary>Numbered queues of nodes, with constant time for each call. A node may be in several.</summary>
internal sealed class Buckets(int count, int expectedEntries)
{
    // Each bucket is a ring, known by its last entry. Entries count from 1, which leaves 0 for none.
    private readonly int[] _last = new int[count];
    private (int Node, int Next)[] _entries = new (int, int)[expectedEntries + 1];
    private int _used;

    public void Add(int bucket, int node)
    {
        var (entry, last) = (++_used, _last[bucket]);
        if (entry == _entries.Length)
        {
            Arrays.Grow(ref _entries, entry + 1);
        }

        _entries[entry] = (node, last == 0 ? entry : _entries[last].Next);
        _entries[last].Next = _last[bucket] = entry;
    }

    public bool TryTake(int bucket, out int node)
    {
        var last = _last[bucket];
        if (last == 0)
        {
            node = -1;
            return false;
        }

        var first = _entries[last].Next;
        (node, _entries[last].Next) = _entries[first];
        _last[bucket] = first == last ? 0 : last;
        return true;
    }
}

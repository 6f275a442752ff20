namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>Values that can be made again, by key, within a budget of memory.</summary>
internal sealed class CachePool(long budgetBytes)
{
    // What one tree needs at a time is kept however large it is.
    private const int AlwaysKept = 4;
    private const int IdleRequestsKept = 1_000_000;

    private readonly Dictionary<object, LinkedListNode<Entry>> _entries = [];
    private readonly LinkedList<Entry> _leastRecentFirst = [];
    private long _bytes;
    private long _request;

    /// <param name="bytes">Its size now; it may grow with the network.</param>
    public T Get<T>(object key, Func<T> create, long bytes)
        where T : class
    {
        if (_entries.TryGetValue(key, out var node))
        {
            _leastRecentFirst.Remove(node);
        }
        else
        {
            _entries[key] = node = new LinkedListNode<Entry>(new Entry(key, create(), 0, 0));
        }

        _bytes += bytes - node.Value.Bytes;
        node.Value = node.Value with { Bytes = bytes, LastUsed = _request };
        while (_bytes > budgetBytes && _entries.Count > AlwaysKept)
        {
            // The trees react in turn. Where they need more than fits, dropping the least recent would drop
            // each value just before its turn.
            var oldest = _leastRecentFirst.First!;
            Drop(oldest.Value.LastUsed < _request - 1 ? oldest : _leastRecentFirst.Last!.Previous!.Previous!);
        }

        _leastRecentFirst.AddLast(node);
        return (T)node.Value.Value;
    }

    /// <summary>Does not count as a use.</summary>
    public object? Find(object key) => _entries.GetValueOrDefault(key)?.Value.Value;

    /// <summary>Counts a request, and drops what has long been idle.</summary>
    public void Age()
    {
        _request++;
        while (_leastRecentFirst.First is { } oldest && oldest.Value.LastUsed < _request - IdleRequestsKept)
        {
            Drop(oldest);
        }
    }

    public void Clear()
    {
        while (_leastRecentFirst.First is { } oldest)
        {
            Drop(oldest);
        }
    }

    private void Drop(LinkedListNode<Entry> node)
    {
        _leastRecentFirst.Remove(node);
        _entries.Remove(node.Value.Key);
        _bytes -= node.Value.Bytes;
    }

    private readonly record struct Entry(object Key, object Value, long Bytes, long LastUsed);
}

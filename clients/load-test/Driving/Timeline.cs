namespace NetDaemon.LoadTest.Driving;

/// <summary>When each request of a lane was meant to be sent. One thread adds, and any may read.</summary>
/// <param name="oldestNeeded">The first request that some reader has yet to ask for.</param>
internal sealed class Timeline(Func<long> oldestNeeded)
{
    private volatile long[] _ring = new long[64];
    private long _count;
    private long _oldest;

    public long Count => Volatile.Read(ref _count);

    public long this[long request]
    {
        get
        {
            var ring = _ring;
            return ring[request & (ring.Length - 1)];
        }
    }

    public void Add(long time)
    {
        if (_count - _oldest == _ring.Length && _count - (_oldest = oldestNeeded()) > _ring.Length / 2)
        {
            // With the old ring twice in it, the new one has every request in its right place.
            _ring = [.. _ring, .. _ring];
        }

        _ring[_count & (_ring.Length - 1)] = time;
        Volatile.Write(ref _count, _count + 1);
    }
}

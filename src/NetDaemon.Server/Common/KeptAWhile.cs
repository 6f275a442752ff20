namespace NetDaemon.Server.Common;

/// <summary>Holds the few latest values that a later call may ask for, each for a while. For any thread.</summary>
internal abstract class KeptAWhile<T>(int most, TimeSpan patience, TimeProvider time)
    where T : class
{
    // The one that was kept longest ago comes first.
    private readonly OrderedDictionary<object, (T Value, ITimer Expiry)> _kept = [];

    public T? Find(object key)
    {
        lock (_kept)
        {
            return _kept.TryGetValue(key, out var kept) ? kept.Value : null;
        }
    }

    public void Keep(object key, T value)
    {
        lock (_kept)
        {
            Forget(key);
            _kept.Add(key, (value, time.CreateTimer(Forget, key, patience, Timeout.InfiniteTimeSpan)));
            if (_kept.Count > most)
            {
                Forget(_kept.GetAt(0).Key);
            }
        }
    }

    public void Forget(object? key)
    {
        lock (_kept)
        {
            if (_kept.Remove(key!, out var kept))
            {
                kept.Expiry.Dispose();
            }
        }
    }
}

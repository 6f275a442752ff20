using NetDaemon.Engine.Reading;
using NetDaemon.Server.Settings;

namespace NetDaemon.Server.Reading;

/// <summary>
/// The lists whose further pages may yet be asked for. Each holds a fork, so they are few and soon go. For any thread.
/// </summary>
internal sealed class OpenListings(DaemonOptions options)
{
    private const int Most = 32;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    // The one that was read longest ago comes first.
    private readonly OrderedDictionary<object, (Listing Listing, ITimer Expiry)> _open = [];

    public Listing? Find(object key)
    {
        lock (_open)
        {
            return _open.TryGetValue(key, out var open) ? open.Listing : null;
        }
    }

    public void Keep(object key, Listing listing)
    {
        lock (_open)
        {
            Forget(key);
            _open.Add(key, (listing, options.Time.CreateTimer(Forget, key, Patience, Timeout.InfiniteTimeSpan)));
            if (_open.Count > Most)
            {
                Forget(_open.GetAt(0).Key);
            }
        }
    }

    private void Forget(object? key)
    {
        lock (_open)
        {
            if (_open.Remove(key!, out var open))
            {
                open.Expiry.Dispose();
            }
        }
    }
}

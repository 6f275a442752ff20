using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>When links last stopped carrying traffic, so that a link's return can be told from a new link.</summary>
internal sealed class Outages
{
    private const int MostKept = 16 * 1024;

    private readonly Dictionary<long, (long Request, LinkRecord Before)> _byOrder = [];

    /// <summary>The number of this request.</summary>
    public long Now { get; private set; }

    public void Follow(PathChanges changes)
    {
        Now++;
        foreach (var link in changes.Interrupted)
        {
            if (_byOrder.Count == MostKept)
            {
                _byOrder.Clear();
            }

            _byOrder[link.Order] = (Now, link);
        }
    }

    /// <summary>Whether a link is known to have been as good as it is now, since some request ended.</summary>
    public bool WasAsGood(in LinkRecord link, PathMeasure measure, long since) =>
        _byOrder.TryGetValue(link.Order, out var outage) && outage.Request > since
        && measure.Of(outage.Before) <= measure.Of(link);
}

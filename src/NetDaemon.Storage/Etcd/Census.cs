namespace NetDaemon.Storage.Etcd;

/// <summary>
/// The networks, and the histories that are reserved to become one. A creation counts the networks and the earlier
/// reservations, so of creations at different daemons the later one always counts the other. For any thread.
/// </summary>
internal sealed class Census
{
    private const long IsNetwork = 0;

    private readonly Lock _lock = new();

    // Each history with the revision of etcd at which it was reserved.
    private Dictionary<string, long> _places = [];

    public void Reset(IEnumerable<string> networks, IEnumerable<(string History, long Revision)> reserved)
    {
        var places = networks.Select(history => (History: history, IsNetwork)).Concat(reserved)
            .DistinctBy(place => place.History).ToDictionary();
        lock (_lock)
        {
            _places = places;
        }
    }

    /// <param name="reservedAt">By default it is a network.</param>
    public void Count(string history, long reservedAt = IsNetwork)
    {
        lock (_lock)
        {
            _places[history] = reservedAt;
        }
    }

    public void Forget(string history)
    {
        lock (_lock)
        {
            _places.Remove(history);
        }
    }

    /// <summary>Whether a history may become a network. The feed has to have come as far as its reservation.</summary>
    public bool HasRoomFor(string history, int most)
    {
        lock (_lock)
        {
            var own = _places.GetValueOrDefault(history, long.MaxValue);
            return _places.Count < most || most > _places.Count(other =>
                other.Value == own ? string.CompareOrdinal(other.Key, history) < 0 : other.Value < own);
        }
    }
}

namespace NetDaemon.Server.Publishing;

/// <summary>Bounds all networks' histories together, at the cost of the largest. For any thread.</summary>
internal sealed class HistoryBudget(long limit)
{
    // Taken inside a history's lock, so nothing calls a history while it is held.
    private readonly Lock _lock = new();
    private readonly HashSet<History> _holders = [];
    private long _bytes;

    public void Count(History history, long change)
    {
        if (change == 0)
        {
            return;
        }

        lock (_lock)
        {
            _bytes += change;
            _ = history.Bytes > 0 ? _holders.Add(history) : _holders.Remove(history);
        }
    }

    public void Enforce()
    {
        while (LargestWhileOver() is { } largest)
        {
            largest.ShrinkTo(largest.Bytes / 8 * 7);
        }
    }

    private History? LargestWhileOver()
    {
        lock (_lock)
        {
            return _bytes > limit ? _holders.MaxBy(history => history.Bytes) : null;
        }
    }
}

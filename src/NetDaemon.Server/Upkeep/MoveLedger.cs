namespace NetDaemon.Server.Upkeep;

/// <summary>The moves that upkeep has made in one tree within the last minute. Times are on any one clock.</summary>
internal sealed class MoveLedger
{
    /// <summary>The extra second is for subscribers, who may get one revision later than the next.</summary>
    public static readonly TimeSpan Minute = TimeSpan.FromSeconds(61);

    private readonly Queue<(TimeSpan Time, long Moves)> _spent = new();
    private long _total;

    /// <summary>In the order of time.</summary>
    public void Spend(TimeSpan time, long moves)
    {
        _spent.Enqueue((time, moves));
        _total += moves;
    }

    public int Left(int movesPerMinute, TimeSpan now)
    {
        while (_spent.TryPeek(out var oldest) && now - oldest.Time >= Minute)
        {
            _total -= _spent.Dequeue().Moves;
        }

        return (int)Math.Max(movesPerMinute - _total, 0);
    }

    /// <summary>When so many moves will be left, which must be no more than a minute allows.</summary>
    public TimeSpan TimeOf(int wanted, int movesPerMinute, TimeSpan now)
    {
        var (time, total) = (now, _total);
        foreach (var spent in _spent.TakeWhile(_ => movesPerMinute - total < wanted))
        {
            (time, total) = (spent.Time + Minute, total - spent.Moves);
        }

        return time;
    }
}

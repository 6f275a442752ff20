namespace NetDaemon.LoadTest.Driving;

/// <summary>How fast requests are sent, and for how long.</summary>
internal sealed record Pace
{
    public required double Seconds { get; init; }

    /// <summary>For an open loop: requests a second, whatever comes back. Null for a closed loop.</summary>
    public double? Rate { get; init; }

    /// <summary>For a closed loop: how many requests may await their answer or their subscribers.</summary>
    public int Window { get; init; } = 1;

    /// <summary>The events in a request.</summary>
    public int Batch { get; init; } = 1;

    /// <summary>Ends the sending after so many events, if the time has not done so.</summary>
    public long MostEvents { get; init; } = long.MaxValue;

    /// <summary>Ends the sending early. What was sent is still awaited.</summary>
    public CancellationToken Enough { get; init; }
}

/// <summary>What one stretch of load came to.</summary>
/// <param name="Seconds">From the first request until the last had its answer and had reached every subscriber.</param>
/// <param name="Unsent">Requests of an open loop that were due, and were given up because it fell far behind.</param>
internal sealed record Stretch(long Requests, long Events, double Seconds, long Unsent)
{
    public double EventsPerSecond => Events / Seconds;
}

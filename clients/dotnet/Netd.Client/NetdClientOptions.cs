namespace NetDaemon.Client;

/// <summary>How long a <see cref="NetdClient"/> waits.</summary>
public sealed record NetdClientOptions
{
    /// <summary>How long to go on trying after a failure. It may be <see cref="Timeout.InfiniteTimeSpan"/>.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>A connection that says nothing for this long is broken. Heartbeats come every five seconds.</summary>
    public TimeSpan Silence { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>
    /// Gives up after one try of each address where no daemon was ever reached: for a person at a prompt.
    /// </summary>
    internal bool FailFast { get; init; }

    /// <summary>Hears of each failure that is going to be retried.</summary>
    internal Action<Exception>? Retrying { get; init; }
}

namespace NetDaemon.Client;

/// <summary>How long a <see cref="NetdClient"/> waits, and what it presents. It reads the files once.</summary>
public sealed record NetdClientOptions
{
    /// <summary>How long to go on trying after a failure. It may be <see cref="Timeout.InfiniteTimeSpan"/>.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>A connection that says nothing for this long is broken. Heartbeats come every five seconds.</summary>
    public TimeSpan Silence { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>Goes with every call.</summary>
    public string? Token { get; init; }

    /// <summary>A PEM file of the authorities to trust, in place of the system's.</summary>
    public string? CaFile { get; init; }

    /// <summary>A PEM file of the client's certificate and its chain, for a daemon that asks for one.</summary>
    public string? CertificateFile { get; init; }

    /// <summary>Its PEM key, unless that is in the same file.</summary>
    public string? KeyFile { get; init; }

    /// <summary>
    /// Gives up after one try of each address where no daemon was ever reached: for a person at a prompt.
    /// </summary>
    internal bool FailFast { get; init; }

    /// <summary>Puts watches and writers on the connection of the unary calls: for clients that are many.</summary>
    internal bool SharesConnection { get; init; }

    /// <summary>Where <see cref="Token"/> came from, to be read again for each call.</summary>
    internal string? TokenFile { get; init; }

    /// <summary>Hears of each failure that is going to be retried.</summary>
    internal Action<Exception>? Retrying { get; init; }

    /// <summary>Leaves the token out, so that it cannot reach a log this way.</summary>
    public override string ToString() => $"Patience {Patience}, silence {Silence}";
}

namespace NetDaemon.Testing.Histories;

/// <summary>The clients of a recording load. The counts are for each network.</summary>
internal sealed record LoadShape
{
    public IReadOnlyList<string> Networks { get; init; } = ["a", "b"];

    public int Writers { get; init; } = 2;

    public int Subscribers { get; init; } = 2;

    public int Readers { get; init; } = 1;

    /// <summary>How many requests a writer leaves unanswered at most.</summary>
    public int Window { get; init; } = 16;

    /// <summary>A writer's rest each time that it has sent a window's worth, which leaves time to the others.</summary>
    public TimeSpan Rest { get; init; } = TimeSpan.FromMilliseconds(10);

    /// <summary>The size of a label in each request, to fill the journal sooner.</summary>
    public int BallastBytes { get; init; }

    /// <summary>After this long without news a client tries another address, and waits twice as long there.</summary>
    public TimeSpan Silence { get; init; } = TimeSpan.FromSeconds(2);
}

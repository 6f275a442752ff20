namespace NetDaemon.Engine.Model;

/// <summary>What one network may hold, and one request may carry.</summary>
internal sealed record Limits
{
    /// <summary>Of any event but create_tree, so that each fits a message to a subscriber.</summary>
    public const int EventBytes = 512 * 1024;

    /// <summary>On one node or link, so that with its causes it still fits a message to a subscriber.</summary>
    public const int Causes = 256;

    /// <summary>For what was accepted once, under whatever limits held then.</summary>
    public static Limits None { get; } = new()
    {
        Events = int.MaxValue,
        Nodes = int.MaxValue,
        Links = int.MaxValue,
        Trees = int.MaxValue,
        Labels = int.MaxValue,
        CommitBytes = long.MaxValue,
        SearchBytes = long.MaxValue,
    };

    public int Events { get; init; } = 100_000;

    public int Nodes { get; init; } = 2_000_000;

    public int Links { get; init; } = 10_000_000;

    public int Trees { get; init; } = 10_000;

    /// <summary>On one node.</summary>
    public int Labels { get; init; } = 10_000;

    public long CommitBytes { get; init; } = 768 << 20;

    /// <summary>What the search for one tree may hold, beyond a fixed number of tables by node and by link.</summary>
    public long SearchBytes { get; init; } = 256 << 20;

    /// <summary>Null for no limit.</summary>
    public IMemoryLimit? Memory { get; init; }
}

using System.CommandLine;
using System.Globalization;
using NetDaemon.Cli.Common;
using NetDaemon.Server.Settings;

namespace NetDaemon.Cli.Commands.Serve;

/// <summary>The daemon's limits. Their defaults are those of <see cref="DaemonOptions"/>.</summary>
internal static class LimitFlags
{
    private const long LargestSize = 1L << 50;

    private static readonly DaemonOptions Defaults = new() { DataFolder = "" };
    private static readonly (string Name, int Shift)[] Units = [("GiB", 30), ("MiB", 20), ("KiB", 10), ("", 0)];

    private static readonly Flag[] Flags =
    [
        Size("--max-request-bytes", "The largest message or HTTP body", Defaults.RequestBytes,
            (options, most) => options with { RequestBytes = (int)most }, largest: 1 << 30),
        Count("--max-events", "Events in a request", Defaults.Limits.Events,
            (options, most) => options with { Limits = options.Limits with { Events = most } }),
        Count("--max-nodes", "Nodes in a network", Defaults.Limits.Nodes,
            (options, most) => options with { Limits = options.Limits with { Nodes = most } }),
        Count("--max-links", "Links in a network", Defaults.Limits.Links,
            (options, most) => options with { Limits = options.Limits with { Links = most } }),
        Count("--max-trees", "Trees in a network", Defaults.Limits.Trees,
            (options, most) => options with { Limits = options.Limits with { Trees = most } }),
        Count("--max-labels", "Labels on a node", Defaults.Limits.Labels,
            (options, most) => options with { Limits = options.Limits with { Labels = most } }),
        Size("--max-commit-bytes", "What one request may add to the journal", Defaults.Limits.CommitBytes,
            (options, most) => options with { Limits = options.Limits with { CommitBytes = most } },
            least: 1024, largest: 900 << 20),
        Size("--max-memory-bytes", "The memory past which nothing may grow", Defaults.MemoryBytes,
            (options, most) => options with { MemoryBytes = most },
            least: 16 << 20, fallbackInWords: "half of what the machine, the container or the heap's limit allows"),
        Count("--max-networks", "Networks", Defaults.Networks, (options, most) => options with { Networks = most }),
        Count("--max-streams", "Open streams", Defaults.Streams, (options, most) => options with { Streams = most }),
        Count("--max-searches", "Routes, previews and long queries that run or wait", Defaults.Searches,
            (options, most) => options with { Searches = most }),
        Count("--search-threads", "Those of them that run at once", Defaults.SearchThreads,
            (options, most) => options with { SearchThreads = most }),
        Size("--max-search-bytes", "Memory for one search for a route or a tree", Defaults.Routes.SearchBytes,
            (options, most) => options with
            {
                Routes = options.Routes with { SearchBytes = most },
                Limits = options.Limits with { SearchBytes = most },
            }),
        Count("--max-optimizations", "Optimize calls at once", Defaults.Optimizations,
            (options, most) => options with { Optimizations = most }),
        Size("--queued-bytes", "How far writes may run ahead of the disk or their reader", Defaults.QueuedBytes,
            (options, most) => options with { QueuedBytes = most }, least: 1024),
        Size("--history-bytes", "The history that one network keeps for subscribers", Defaults.HistoryBytes,
            (options, most) => options with { HistoryBytes = most }),
        Size("--total-history-bytes", "The history of all networks together", Defaults.DaemonHistoryBytes,
            (options, most) => options with { DaemonHistoryBytes = most }),
        Count("--log-revisions", "A network's revisions that stay on disk for `netd log`, whatever memory keeps",
            Defaults.LogRevisions, (options, least) => options with { LogRevisions = least }, least: 0),
        Size("--snapshot-after", "Save a snapshot after this size of commits; a large network waits longer",
            Defaults.SnapshotAfterBytes, (options, bytes) => options with { SnapshotAfterBytes = bytes }),
    ];

    public static Option[] All => [.. Flags.Select(flag => flag.Option)];

    public static DaemonOptions WithLimits(this DaemonOptions options, ParseResult parsed) => Flags.Aggregate(
        options, (before, flag) => parsed.GetValue(flag.Option) is { } value ? flag.Set(before, value) : before);

    /// <summary>An option for a whole number within bounds.</summary>
    public static Option<long?> CountOption(
        string name, string description, long fallback, long largest, long least = 1) =>
        Values.ParsedOption(
            name, "N", $"{description} [default: {fallback}]", $"a whole number from {least} to {largest}",
            text => Number(text) is var count && count >= least && count <= largest ? count : null);

    private static Flag Count(
        string name, string description, int fallback, Func<DaemonOptions, int, DaemonOptions> set, int least = 1) =>
        new(CountOption(name, description, fallback, int.MaxValue, least), (options, n) => set(options, (int)n));

    private static Flag Size(
        string name, string description, long fallback, Func<DaemonOptions, long, DaemonOptions> set,
        long least = 1, long largest = LargestSize, string? fallbackInWords = null)
    {
        var expected = $"a size such as 65536, 64KiB or 8MiB, from {Show(least)} to {Show(largest)}";
        var help = $"{description} [default: {fallbackInWords ?? Show(fallback)}]";
        return new(Values.ParsedOption(name, "SIZE", help, expected, Parse), set);

        long? Parse(string text)
        {
            var (unit, shift) = Units.First(unit => text.EndsWith(unit.Name, StringComparison.OrdinalIgnoreCase));
            var count = Number(text[..^unit.Length].TrimEnd());
            return count <= largest >> shift && count << shift >= least ? count << shift : null;
        }
    }

    private static long? Number(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static string Show(long bytes)
    {
        var (unit, shift) = Units.First(unit => bytes % (1L << unit.Shift) == 0);
        return $"{bytes >> shift}{unit}";
    }

    private sealed record Flag(Option<long?> Option, Func<DaemonOptions, long, DaemonOptions> Set);
}

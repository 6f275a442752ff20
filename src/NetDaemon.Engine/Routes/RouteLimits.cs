using NetDaemon.Algorithms.Routing;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Routes;

/// <summary>What one question about routes may take.</summary>
internal sealed record RouteLimits
{
    public int Criteria { get; init; } = 64;

    /// <summary>Each criterion or term needs a number for every node and link.</summary>
    public long TableEntries { get; init; } = 128_000_000;

    /// <summary>For a search's labels, or the distances between stops.</summary>
    public long SearchBytes { get; init; } = 256 << 20;

    /// <summary>Of one label with another.</summary>
    public long Comparisons { get; init; } = 2_000_000_000;

    /// <summary>Far above the 4 MB that a default client takes, as a single path may be longer than that.</summary>
    public long AnswerBytes { get; init; } = 64 << 20;

    public void RequireRoomFor(string field, int count, RouteMap map)
    {
        var size = 1L + map.Topology.NodeCount + map.Topology.DeclaredLinkCount;
        if (Math.Min(Criteria, TableEntries / size) is var most && count > most)
        {
            throw Exhausted(field, null, $"there are {count}, and a search of this network takes at most {most}");
        }
    }

    /// <summary>Runs a search within these limits, and says what to narrow if it meets one.</summary>
    public T Search<T>(string field, string advice, Func<SearchBudget, T> search, CancellationToken cancellation)
    {
        try
        {
            return search(new SearchBudget(SearchBytes, Comparisons, cancellation));
        }
        catch (SearchLimitException limit)
        {
            throw Exhausted(field, null, $"{limit.Message}; {advice}");
        }
    }
}

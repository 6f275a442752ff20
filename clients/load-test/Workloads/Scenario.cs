using NetDaemon.V1;

namespace NetDaemon.LoadTest.Workloads;

/// <summary>A network and what happens to it. Each enumeration gives the same events.</summary>
/// <param name="Network">Without its name.</param>
/// <param name="Setup">The nodes and the links, and then the trees.</param>
/// <param name="Events">The load. A generated one has no end.</param>
internal sealed record Scenario(Network Network, IEnumerable<Event> Setup, IEnumerable<Event> Events)
{
    /// <summary>The nodes that queries may name, since no event takes them out of the network.</summary>
    public IReadOnlyList<string> Lasting { get; init; } = [];
}

/// <summary>The network or the recording does not suit the workload.</summary>
internal sealed class UnfitWorkloadException(string message) : Exception(message);

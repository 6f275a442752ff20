using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Workloads;

namespace NetDaemon.LoadTest.Running;

/// <summary>What one run does. Every network gets the same scenario, and the pace is for all together.</summary>
internal sealed record Plan(string Workload, Scenario Scenario, Pace Pace)
{
    /// <summary>The file that the network or the recording came from, if any.</summary>
    public string? Source { get; init; }

    public int Seed { get; init; }

    /// <summary>Load before the measuring starts, which is checked like the rest.</summary>
    public double WarmUpSeconds { get; init; }

    public int Networks { get; init; } = 1;

    /// <summary>For each network: those that are timed, and check the chain of revisions.</summary>
    public int Subscribers { get; init; }

    /// <summary>For each network: those that rebuild the trees. That is slow, so they are not timed.</summary>
    public int Checkers { get; init; } = 1;

    /// <summary>For each network: watches of single nodes that never join.</summary>
    public int IdleWatches { get; init; }

    public double QueriesPerSecond { get; init; }

    /// <inheritdoc cref="Rig.Patience"/>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(60);
}

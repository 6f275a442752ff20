namespace NetDaemon.LoadTest.Reports;

/// <summary>What was run, and where. The counts of nodes, links, trees and watches are for each network.</summary>
/// <param name="Server">Null for the run's own daemon.</param>
/// <param name="Rate">Null for a closed loop.</param>
/// <param name="Window">Null for an open loop.</param>
internal sealed record Setting(
    string Workload,
    string? Source,
    int Seed,
    int Networks,
    uint Nodes,
    uint Links,
    int Trees,
    double? Rate,
    int? Window,
    int Batch,
    int Subscribers,
    int IdleWatches,
    double QueriesPerSecond,
    double WarmUpSeconds,
    string? Server,
    string Machine,
    DateTimeOffset Started);

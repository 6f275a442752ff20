using System.Runtime.InteropServices;
using NetDaemon.LoadTest.Running;
using NetDaemon.V1;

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
    DateTimeOffset Started)
{
    public static Setting Of(Plan plan, Subject subject, NetworkStatus network, DateTimeOffset started) => new(
        plan.Workload,
        plan.Source,
        plan.Seed,
        plan.Networks,
        network.Nodes,
        network.Links,
        network.Trees.Count,
        plan.Pace.Rate,
        plan.Pace.Rate is null ? plan.Pace.Window : null,
        plan.Pace.Batch,
        plan.Subscribers,
        plan.IdleWatches,
        plan.QueriesPerSecond,
        plan.WarmUpSeconds,
        subject.Own is null ? $"{subject.Address.Scheme}://{subject.Address.Authority}" : null,
        $"{Words.Count(Environment.ProcessorCount, "core")}, {RuntimeInformation.OSDescription}",
        started);
}

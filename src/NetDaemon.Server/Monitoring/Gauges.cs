using System.Diagnostics.Metrics;
using NetDaemon.Engine;
using NetDaemon.Server.Networks;
using NetDaemon.V1;

namespace NetDaemon.Server.Monitoring;

/// <summary>Each network's and each tree's figures. They are read at a scrape, and cost nothing between two.</summary>
internal sealed class Gauges
{
    public const string Name = "NetDaemon.Networks";

    // A writer that is busy for longer keeps its last figures, since that is when the rest is wanted most.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly NetworkRegistry _networks;
    private readonly Meter _meter;
    private Dictionary<NetworkHost, Reading?> _readings = [];

    public Gauges(NetworkRegistry networks, IMeterFactory meters)
    {
        (_networks, _meter) = (networks, meters.Create(Name));
        OfHosts("netd.network.revision", "The latest revision on disk", host => host.History.Head);
        OfHosts("netd.network.owned", "1 where this daemon is the one that writes", host => host.IsOwned ? 1 : 0);
        OfHosts("netd.network.queued.commits", "Commits that wait for the journal", host => host.QueuedCommits);
        OfHosts("netd.network.history.bytes", "What is kept for subscribers", host => host.History.Bytes);
        OfHosts("netd.network.subscribers", "Open watches", host => host.Subscribers.Count);
        OfHosts("netd.network.subscriber.lag", "Revisions that the slowest one lacks", host => host.Subscribers.Lag);
        OfHosts("netd.network.nodes", "Nodes", host => _readings.GetValueOrDefault(host)?.Nodes);
        OfHosts("netd.network.links", "Declared links", host => _readings.GetValueOrDefault(host)?.Links);
        OfTrees("netd.tree.cost", "The sum of the tree's link costs", tree => tree.Cost);
        OfTrees("netd.tree.attached.nodes", "Nodes that the tree holds", tree => tree.Attached);
        OfTrees("netd.tree.waiting.nodes", "Nodes that the tree cannot serve", tree => tree.Unattached);
    }

    /// <summary>The networks and the trees as of the last refresh.</summary>
    public IEnumerable<(string Network, string? Tree)> Series =>
        from network in _readings
        from tree in (network.Value?.Trees ?? []).Select(tree => tree.Name).Prepend(null)
        select (network.Key.Name, tree);

    /// <summary>Asks the writers for what only they know, since a gauge cannot wait.</summary>
    public async Task RefreshAsync()
    {
        using var patience = new CancellationTokenSource(Patience);
        var readings = _networks.All.ToDictionary(
            host => host, host => host.ReadAsync(engine => Reading.Of(engine.State), patience.Token));
        await ((Task)Task.WhenAll(readings.Values)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _readings = readings.ToDictionary(
            read => read.Key,
            read => read.Value.IsCompletedSuccessfully ? read.Value.Result : _readings.GetValueOrDefault(read.Key));
    }

    private static KeyValuePair<string, object?> TagOf(NetworkHost host) => new("network", host.Name);

    private void OfHosts(string name, string what, Func<NetworkHost, double?> read) => _meter.CreateObservableGauge(
        name,
        () => from host in _readings.Keys
              let value = read(host)
              where value is not null
              select new Measurement<double>(value.Value, TagOf(host)),
        description: what);

    private void OfTrees(string name, string what, Func<TreeSummary, double> read) => _meter.CreateObservableGauge(
        name,
        () => from network in _readings
              from tree in network.Value?.Trees ?? []
              select new Measurement<double>(read(tree.Summary), TagOf(network.Key), new("tree", tree.Name)),
        description: what);

    private sealed record Reading(int Nodes, int Links, List<(string Name, TreeSummary Summary)> Trees)
    {
        public static Reading Of(NetworkState state)
        {
            var reading = new Reading(state.Topology.NodeCount, state.Topology.DeclaredLinkCount, []);
            foreach (var tree in state.Trees)
            {
                reading.Trees.Add((tree.Name, tree.Summary));
            }

            return reading;
        }
    }
}

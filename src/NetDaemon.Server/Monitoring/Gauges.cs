using System.Diagnostics.Metrics;
using NetDaemon.Server.Agents;
using NetDaemon.Server.Networks;
using NetDaemon.V1;

namespace NetDaemon.Server.Monitoring;

/// <summary>Each network's and each tree's figures. They are read at a scrape, and cost nothing between two.</summary>
internal sealed class Gauges
{
    public const string Name = "NetDaemon.Networks";

    private const string Agents = "netd.agents";
    private static readonly string[] AgentStates = ["current", "lagging", "failed", "silent"];

    private readonly NetworkRegistry _networks;
    private readonly Meter _meter;
    private Dictionary<NetworkHost, NetworkStatus> _readings = [];

    public Gauges(NetworkRegistry networks, AgentRegistry agents, IMeterFactory meters)
    {
        (_networks, _meter) = (networks, meters.Create(Name));
        Links = new LinkGauges(_meter);
        _meter.CreateObservableGauge(
            "netd.memory.limit.bytes", () => networks.Context.Options.MemoryBytes, description: "The limit on growth");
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
        OfTrees("netd.tree.detoured.nodes", "Nodes that a failure keeps from their places", tree => tree.Detoured);
        _meter.CreateObservableGauge(
            Agents,
            () => _readings.Keys.SelectMany(host => CountAgents(host, agents.Survey(host))),
            description: "Router agents by state");
    }

    public LinkGauges Links { get; }

    /// <summary>The networks and the trees as of the last refresh.</summary>
    public IEnumerable<object> Series =>
        from network in _readings
        from tree in network.Value.Trees.Keys.Prepend(null)
        select (object)(network.Key.Name, tree);

    /// <summary>How many series a gauge has for one network or tree.</summary>
    public static int SeriesForEach(Instrument gauge) => gauge.Name == Agents ? AgentStates.Length : 1;

    public bool Owns(Instrument gauge) => gauge.Meter == _meter;

    /// <summary>Comes before each scrape, which then reads one set of networks throughout.</summary>
    public Task RefreshAsync()
    {
        _readings = _networks.All.ToDictionary(host => host, host => host.Status);
        return Links.RefreshAsync(_readings.Keys);
    }

    private static KeyValuePair<string, object?> TagOf(NetworkHost host) => new("network", host.Name);

    /// <summary>A silent agent counts as that alone, since its last report says little.</summary>
    private static IEnumerable<Measurement<double>> CountAgents(NetworkHost host, List<AgentStatus>? agents) =>
        from state in agents is null ? [] : AgentStates
        let count = agents!.Count(agent => state == (agent.Silent ? "silent" : $"{agent.State}".ToLowerInvariant()))
        select new Measurement<double>(count, TagOf(host), new("state", state));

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
              from tree in network.Value.Trees
              select new Measurement<double>(read(tree.Value), TagOf(network.Key), new("tree", tree.Key)),
        description: what);
}

using System.Collections.Concurrent;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Engine.Trees;
using NetDaemon.Server.Publishing;
using NetDaemon.V1;

namespace NetDaemon.Server.Agents;

/// <summary>
/// What one network's agents have reported. An agent hears only of the revisions that concern its node, so a low
/// revision alone does not make it late: the history says whether it has missed one. For any thread.
/// </summary>
internal sealed class AgentLedger(History history, TimeProvider time)
{
    private const int ReadBytes = 256 * 1024;
    private const int MostNamed = 10;
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(15);

    private readonly ConcurrentDictionary<string, AgentReport> _reports = new();
    private readonly Lock _lock = new();

    // As last seen, for the callers that cannot wait for the network's trees.
    private volatile UnknownTrees _unknown = UnknownTrees.None;

    public bool HasOlderAgents => _reports.Any(report => report.Value.LackedKinds.Count > 0);

    public bool Knows(string node) => _reports.ContainsKey(node);

    public void Record(AgentReport report) => _reports[report.Node] = report;

    /// <summary>Bounds the reports where nodes come and go and nobody asks. Only for the network's writer.</summary>
    public void Trim(Topology latest)
    {
        if (_reports.Count > 2 * latest.NodeCount)
        {
            ForgetDeparted(latest);
        }
    }

    /// <summary>Says how many there were. Only for the network's writer.</summary>
    public int ForgetDeparted(Topology latest) =>
        _reports.Where(report => latest.Nodes.Find(report.Key) < 0).Count(_reports.TryRemove);

    public UnknownTrees FindUnknownTrees(INetworkState state) => _unknown = UnknownTrees.In(state, _reports.Values);

    /// <summary>Those of some trees in which a node's agent can be expected to take its turns in a move.</summary>
    public List<string> TreesMovedInTurns(string node, IEnumerable<string> trees, ulong revision) =>
        _reports.GetValueOrDefault(node) is { TakesTurns: true } report
        && !IsSilent(report) && !report.HasReached(revision)
            ? [.. trees.Where(report.Filter.Wants)]
            : [];

    /// <summary>The trees that no agent follows, or that an attached node's agent does not, by name.</summary>
    public List<UnfollowedTree> Unfollowed(NetworkState state)
    {
        var reports = (from report in _reports.Values.OrderBy(report => report.Node, StringComparer.Ordinal)
                       let slot = state.Topology.Nodes.Find(report.Node)
                       where slot >= 0
                       select (report.Node, report.Filter, Slot: slot)).ToList();
        List<UnfollowedTree> unfollowed = [];
        foreach (var tree in state.Trees)
        {
            var notFollowing =
                reports.Where(each => !each.Filter.Wants(tree.Name) && tree.Placements[each.Slot].IsAttached);
            if (!reports.Exists(each => each.Filter.Wants(tree.Name)))
            {
                unfollowed.Add(new() { Tree = tree.Name });
            }
            else if (notFollowing.Any())
            {
                var named = notFollowing.Take(MostNamed).Select(each => each.Node);
                unfollowed.Add(new() { Tree = tree.Name, Nodes = { named } });
            }
        }

        return unfollowed;
    }

    /// <summary>How each agent stands against a revision, by node.</summary>
    /// <param name="state">Where it is given, those whose node has left are left out, and then forgotten.</param>
    public List<AgentStatus> Judge(ulong revision, INetworkState? state = null)
    {
        List<AgentReport> reports = [];
        foreach (var (node, report) in _reports)
        {
            if (state is null || state.Topology.Nodes.Find(node) >= 0)
            {
                reports.Add(report);
            }
            else if (IsSilent(report))
            {
                _reports.TryRemove(new(node, report));
            }
        }

        var unknown = state is null ? _unknown : FindUnknownTrees(state);
        lock (_lock)
        {
            ReadHistory(reports, revision);
            return [.. reports.OrderBy(report => report.Node, StringComparer.Ordinal).Select(StatusOf)];
        }

        AgentStatus StatusOf(AgentReport report)
        {
            var failure = report.Failure ?? unknown.FailureOf(report, revision);
            var status = new AgentStatus
            {
                Node = report.Node,
                State = failure is not null ? AgentState.Failed
                    : report.ClearThrough >= revision ? AgentState.Current
                    : AgentState.Lagging,
                Failure = failure,
                SecondsSinceReport = time.GetElapsedTime(report.Time).TotalSeconds,
                Silent = IsSilent(report),
                Warnings = { report.Warnings },
            };
            if (report.Installed is { } installed)
            {
                status.InstalledRevision = installed;
            }

            return status;
        }
    }

    /// <summary>The nodes that keep a revision from being installed wherever it matters.</summary>
    public IEnumerable<AgentStatus> Pending(ulong revision, NetworkState state, bool reportingOnly)
    {
        var nodes = state.Topology.Nodes;
        List<TreePlacements> trees = [];
        foreach (var tree in state.Trees)
        {
            trees.Add(tree.Placements);
        }

        var agents = Judge(revision, state);
        var reporting = agents.Select(agent => agent.Node).ToHashSet();
        var absent = trees.SelectMany(placements => placements.All()).Where(held => held.Placement.IsAttached)
            .Select(held => nodes[held.Node].Id).Where(node => !reporting.Contains(node)).Distinct()
            .Select(node => new AgentStatus { Node = node, State = AgentState.Absent });
        return agents.Where(agent => agent.State != AgentState.Current && Matters(agent, nodes.Find(agent.Node)))
            .OrderBy(agent => agent.State != AgentState.Failed)
            .Concat(reportingOnly ? [] : absent);

        bool Matters(AgentStatus agent, int node) =>
            nodes[node].IsUp && (!agent.Silent || trees.Exists(placements => placements[node].IsAttached));
    }

    private static void MarkBehind(Dictionary<string, AgentReport> undecided, TreeDelta delta, ulong revision)
    {
        var concerned =
            WatchFilter.ConcernsEveryNode(delta) ? [.. undecided.Keys] : WatchFilter.NodesConcernedBy(delta);
        foreach (var node in concerned)
        {
            if (undecided.GetValueOrDefault(node) is { } report
                && report.ClearThrough < revision && report.Filter.Wants(delta.Tree))
            {
                (report.ClearThrough, report.IsBehind) = (revision - 1, true);
                undecided.Remove(node);
            }
        }
    }

    private bool IsSilent(AgentReport report) => time.GetElapsedTime(report.Time) > Silence;

    /// <summary>One pass for all agents, from where each was last known to be clear.</summary>
    private void ReadHistory(List<AgentReport> reports, ulong through)
    {
        var floor = history.Floor;
        var undecided = reports
            .Where(report => !report.IsBehind && report.ClearThrough >= floor && report.ClearThrough < through)
            .ToDictionary(report => report.Node);
        var read = undecided.Values.Min(report => report.ClearThrough) ?? through;
        List<EncodedCommit> commits = [];
        while (read < through && undecided.Count > 0 && history.TryRead(read, ReadBytes, commits) && commits.Count > 0)
        {
            foreach (var commit in commits)
            {
                foreach (var delta in commit.Decode().Trees)
                {
                    MarkBehind(undecided, delta, commit.Revision);
                }
            }

            read = commits[^1].Revision;
            commits.Clear();
        }

        foreach (var report in undecided.Values.Where(report => report.ClearThrough < read))
        {
            report.ClearThrough = read;
        }
    }
}

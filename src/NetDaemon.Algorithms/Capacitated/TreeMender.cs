using NetDaemon.Algorithms.Capacitated.Repair;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated;

/// <summary>Notes what a request did to the network under a tree, and then mends the tree once for all.</summary>
/// <param name="limitRepair">Null where the tree has no constraints beside its capacities.</param>
/// <param name="pinning">Null where the tree has no pins.</param>
internal sealed class TreeMender(LiveTree tree, Shedding shedding, LimitRepair? limitRepair, Pinning? pinning)
{
    private readonly Clusters _clusters = tree.Clusters;
    private readonly INetworkView _network = tree.Clusters.Network;
    private readonly Forest _forest = tree.Clusters.Forest;

    // The nodes whose way to the root may be overloaded, and the waiting nodes whose circumstances changed.
    private readonly List<int> _maybeOverloaded = [];
    private readonly List<int> _waitingToRetry = [];

    /// <summary>
    /// Notes what became of a node: it came, left, failed, came back, moved, or has a new demand or role.
    /// </summary>
    public void NodeChanged(int node, bool moved)
    {
        _clusters.Cancellation.ThrowIfCancellationRequested();
        pinning?.IsStale |= tree.Limits.Pins.Holds(node);
        var status = _clusters[node];
        if (status != NodeStatus.Absent && _clusters.OrderOf(node) != _network.OrderOf(node))
        {
            tree.Repair.Withdraw(node);
            status = NodeStatus.Absent;
        }

        var (isUp, isRoot) = (_network.IsUp(node), _network.IsRoot(node));
        if (isUp && isRoot && status != NodeStatus.Root)
        {
            Promote(node);
        }
        else if (status == NodeStatus.Absent)
        {
            return;
        }
        else if (status == NodeStatus.Waiting || !isUp
            || (!isRoot && !tree.Constraints.FitsCluster(_network.DemandOf(node))))
        {
            tree.Repair.Withdraw(node);
            Retry(node);
        }
        else if (status == NodeStatus.Root && !isRoot)
        {
            tree.Repair.Withdraw(node);
            tree.Admit(node);
            tree.Repair.Cut(node);
        }
        else if (_clusters.DemandOf(node) != _network.DemandOf(node))
        {
            _clusters.SetDemand(node, _network.DemandOf(node));
            _maybeOverloaded.Add(node);
        }

        if (moved && _network.IsMesh)
        {
            _clusters.Index!.Relocate(node);
            _forest.ChildrenOf(node).ForEach(CheckUplink);
            CheckUplink(node);
        }

        if (moved)
        {
            limitRepair?.NodeMoved(node);
        }
    }

    /// <summary>
    /// Notes that a link between two nodes came, went or changed. Call <see cref="NodeChanged"/> for all nodes first.
    /// </summary>
    public void LinkChanged(int a, int b)
    {
        pinning?.IsStale |= tree.Limits.Pins.Holds(a) && tree.Limits.Pins.Holds(b);
        foreach (var (node, other) in (ReadOnlySpan<(int, int)>)[(a, b), (b, a)])
        {
            if (_forest.ParentOf(node) == other)
            {
                CheckUplink(node);
            }
            else if (_clusters[node] == NodeStatus.Waiting)
            {
                _waitingToRetry.Add(node);
            }
        }
    }

    /// <summary>
    /// Acts on the noted changes: sheds overloads, rehangs what was cut off, and attaches the waiting nodes that now
    /// have a place.
    /// </summary>
    public void Mend()
    {
        pinning?.Refresh();
        limitRepair?.Redraw();
        _network.SortByOrder(_maybeOverloaded);
        _maybeOverloaded.ForEach(shedding.ShedAbove);
        limitRepair?.ShedAtRootsOf(_maybeOverloaded);
        pinning?.CompleteInPlace();
        tree.Repair.Run();
        if (_waitingToRetry.Count > 0)
        {
            foreach (var node in _waitingToRetry.Distinct())
            {
                tree.Waiting.Reconsider(node);
            }
        }

        tree.Settle(Yielding.AsLastResort);
        _maybeOverloaded.Clear();
        _waitingToRetry.Clear();
    }

    /// <summary>Makes a node wait, until the next <see cref="Mend"/> tries it again.</summary>
    public void Retry(int node)
    {
        tree.Waiting.Add(node);
        _waitingToRetry.Add(node);
    }

    /// <summary>Leaves overloads and missing uplinks to the next <see cref="Mend"/>, which moves the least.</summary>
    public void HangUnjudged(List<(int Node, Hop Uplink)> plan)
    {
        plan.FindAll(step => !step.Uplink.Exists).ForEach(step => tree.Repair.Cut(step.Node));
        foreach (var (node, uplink) in limitRepair?.InOrderOfKeeping(plan) ?? plan)
        {
            if (uplink.Exists && !tree.Repair.TryLink(node, uplink))
            {
                tree.Repair.Cut(node);
            }
        }

        var gates = plan.FindAll(step =>
            _forest.ParentOf(step.Node) >= 0 && _clusters[step.Uplink.To] == NodeStatus.Root);
        gates.ForEach(gate => _clusters.Attach(gate.Node, gate.Node, gate.Uplink));
        limitRepair?.CutTooDeep(plan.Select(step => step.Node));
        _maybeOverloaded.AddRange((tree.Constraints.LimitsLinks ? plan : gates).Select(step => step.Node));
    }

    private void CheckUplink(int node)
    {
        if (_forest.UplinkOf(node) is not { Exists: true } uplink)
        {
            return;
        }

        if (_network.CostOf(node, uplink.To, uplink.Link) is not { } cost || cost > tree.Limits.MostLinkCost)
        {
            tree.Repair.Cut(node);
            return;
        }

        _clusters.SetUplinkCost(node, cost);
        if (tree.Constraints.LimitsLinks)
        {
            _maybeOverloaded.Add(node);
            _clusters.GainedSpare.Add(node);
        }
    }

    /// <summary>Makes a node a root. Its children keep their parent, and so become gates.</summary>
    private void Promote(int node)
    {
        var children = _forest.ChildrenOf(node).ConvertAll(child => (Node: child, Uplink: _forest.UplinkOf(child)));
        tree.Repair.Withdraw(node);
        _clusters.SetStatus(node, NodeStatus.Root);
        children.ForEach(child => _clusters.Attach(child.Node, child.Node, child.Uplink));
        _maybeOverloaded.Add(node);
    }
}

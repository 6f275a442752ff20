using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Repair;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated;

/// <summary>
/// A capacitated spanning tree that follows its network: the dynamic CMST of Jothi and Raghavachari, with local repair
/// for everything but joins. A heuristic, since the problem is NP-hard. Its decisions depend only on the network and on
/// each node's parent, never on the history that led there.
/// </summary>
internal sealed class LiveTree
{
    private readonly INetworkView _network;
    private readonly Forest _forest;
    private readonly Shedding _shedding;

    // The members whose way to the root may be overloaded, and the waiting nodes whose circumstances changed.
    private readonly List<int> _maybeOverloaded = [];
    private readonly List<int> _waitingToRetry = [];

    public LiveTree(INetworkView network, Rules rules)
    {
        (_network, Rules, Constraints) = (network, rules, rules.Constraints);
        Clusters = new Clusters(
            network,
            Constraints.Capacity,
            keepsSubtreeLoads: Constraints.LimitsLinks,
            indexesGateCosts: rules.Join == JoinRule.BestSavings,
            rules.ScanLimit);
        Clusters.Grow();
        _forest = Clusters.Forest;
        Finder = new PlaceFinder(Clusters, Constraints, rules.Join);
        Waiting = new WaitingNodes(Clusters, Constraints, Finder);
        Repair = new FragmentRepair(Clusters, Constraints, Finder, Waiting);
        _shedding = new Shedding(Clusters, Constraints, Repair);
    }

    public Rules Rules { get; }

    public ConstraintSet Constraints { get; }

    public Limits Limits => Constraints.Limits;

    public Clusters Clusters { get; }

    public PlaceFinder Finder { get; }

    public WaitingNodes Waiting { get; }

    public FragmentRepair Repair { get; }

    /// <summary>
    /// Lets a token cancel all work on the tree until the result is disposed. A tree whose work was cancelled is
    /// half changed, and must be dropped.
    /// </summary>
    public CancellationScope CancelledBy(CancellationToken cancellation) => new(Clusters, cancellation);

    /// <summary>
    /// Adds a node as a root, as waiting, or as detached until a plan or a repair hangs it somewhere.
    /// </summary>
    public void Admit(int node)
    {
        if (_network.IsUp(node) && (_network.IsRoot(node) || Constraints.FitsCluster(_network.DemandOf(node))))
        {
            Clusters.SetStatus(node, _network.IsRoot(node) ? NodeStatus.Root : NodeStatus.Detached);
        }
        else
        {
            Waiting.Add(node);
        }
    }

    /// <summary>Starts a tree from a plan for the nodes that were admitted.</summary>
    public void Install(List<(int Node, Hop Uplink)> plan)
    {
        Clusters.MeshIndex?.Members.Reserve(plan.Count, _network.NodeLimit);
        Clusters.NewlyAttached.EnsureCapacity(Clusters.NewlyAttached.Count + plan.Count);
        Hang(plan);
        Clusters.NewlyAttached.Clear();
        Clusters.NewlyAttached.TrimExcess();
        Clusters.MeshIndex?.Members.Prepare();
    }

    /// <summary>
    /// This tree under other rules, on the network as it is now. Every uplink that can still be used stays, unless an
    /// overload has to be shed. Nodes that have joined since this tree last heard of the network are left out.
    /// </summary>
    public LiveTree Under(INetworkView network, Rules rules, int[] oldestFirst, CancellationToken cancellation)
    {
        var next = new LiveTree(network, rules);
        using var scope = next.CancelledBy(cancellation);
        Clusters.Grow();
        var known = Array.FindAll(oldestFirst, IsKnown);
        foreach (var node in known)
        {
            if (Clusters[node] == NodeStatus.Waiting && !network.IsRoot(node))
            {
                next.Waiting.Add(node);
                next._waitingToRetry.Add(node);
            }
            else
            {
                next.Admit(node);
            }
        }

        next.HangUnjudged([.. known.Where(node => next.Clusters[node] == NodeStatus.Detached).Select(WithUplink)]);
        next.Mend();
        return next;

        bool IsKnown(int node) => (network.IsUp(node) && network.IsRoot(node))
            || (Clusters[node] != NodeStatus.Absent && Clusters.OrderOf(node) == network.OrderOf(node));

        (int, Hop) WithUplink(int node) => (node,
            _forest.UplinkOf(node) is { Exists: true } uplink
                && Clusters.OrderOf(uplink.To) == network.OrderOf(uplink.To)
                && next.Clusters[uplink.To] is not (NodeStatus.Absent or NodeStatus.Waiting)
                && network.CostOf(node, uplink.To, uplink.Link) is { } cost
                ? uplink with { Cost = cost }
                : Hop.None);
    }

    /// <summary>
    /// Hangs detached nodes as planned, as far as the constraints allow, and finds a place for the others. Gates are
    /// attached in the order given.
    /// </summary>
    public void Hang(List<(int Node, Hop Uplink)> plan)
    {
        List<(int Node, Hop Uplink)> tops = [];
        foreach (var (node, uplink) in plan)
        {
            if (uplink.Exists && Clusters[uplink.To] == NodeStatus.Detached)
            {
                _forest.SetUplink(node, uplink);
            }
            else
            {
                tops.Add((node, uplink));
            }
        }

        foreach (var (top, uplink) in tops)
        {
            if (uplink.Exists)
            {
                Repair.Graft(top, uplink);
            }
            else
            {
                Repair.Cut(top);
            }
        }

        Repair.Run();
    }

    /// <summary>
    /// Takes members and waiting nodes out of the tree, all at once, and hangs them as planned. A plan that leaves a
    /// valid tree is followed exactly. It must hold all that hangs below its nodes, and no other node moves.
    /// </summary>
    public void Replace(List<(int Node, Hop Uplink)> plan)
    {
        TakeOut(plan.Select(step => step.Node));
        Hang(plan);
    }

    /// <summary>Makes members and waiting nodes detached, each without a parent.</summary>
    public void TakeOut(IEnumerable<int> nodes)
    {
        foreach (var node in nodes)
        {
            if (Clusters[node] == NodeStatus.Waiting)
            {
                Waiting.Remove(node);
                Admit(node);
            }
            else if (_forest.ParentOf(node) >= 0)
            {
                Clusters.Detach(node);
            }
        }
    }

    /// <summary>Whether each pin at some nodes is in the tree, or has neither end attached.</summary>
    public bool KeepsPins(IEnumerable<int> nodes) => nodes.All(node => Limits.Pins.PartnersOf(node).All(partner =>
        _forest.ParentOf(node) == partner || _forest.ParentOf(partner) == node
            || !(Clusters.IsAttached(node) || Clusters.IsAttached(partner))));

    /// <summary>Ends a change that was made from outside: attaches the waiting nodes that now have a place.</summary>
    public void Settle() => Waiting.Wake();

    /// <summary>
    /// Notes what became of a node: it came, left, failed, came back, moved, or has a new demand or role.
    /// </summary>
    public void NodeChanged(int node, bool moved)
    {
        Clusters.Cancellation.ThrowIfCancellationRequested();
        var status = Clusters[node];
        if (status != NodeStatus.Absent && Clusters.OrderOf(node) != _network.OrderOf(node))
        {
            Withdraw(node);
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
            || (!isRoot && !Constraints.FitsCluster(_network.DemandOf(node))))
        {
            Withdraw(node);
            Waiting.Add(node);
            _waitingToRetry.Add(node);
        }
        else if (status == NodeStatus.Root && !isRoot)
        {
            Withdraw(node);
            Admit(node);
            Repair.Cut(node);
        }
        else if (Clusters.DemandOf(node) != _network.DemandOf(node))
        {
            Clusters.SetDemand(node, _network.DemandOf(node));
            _maybeOverloaded.Add(node);
        }

        if (moved && _network.IsMesh)
        {
            Clusters.Relocate(node);
            _forest.ChildrenOf(node).ForEach(CheckUplink);
            CheckUplink(node);
        }
    }

    /// <summary>
    /// Notes that a link between two nodes came, went or changed. Call <see cref="NodeChanged"/> for all nodes first.
    /// </summary>
    public void LinkChanged(int a, int b)
    {
        foreach (var (node, other) in (ReadOnlySpan<(int, int)>)[(a, b), (b, a)])
        {
            if (_forest.ParentOf(node) == other)
            {
                CheckUplink(node);
            }
            else if (Clusters[node] == NodeStatus.Waiting)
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
        _network.SortByOrder(_maybeOverloaded);
        _maybeOverloaded.ForEach(_shedding.ShedAbove);
        Repair.Run();
        if (_waitingToRetry.Count > 0)
        {
            foreach (var node in _waitingToRetry.Distinct())
            {
                Waiting.Reconsider(node);
            }
        }

        Waiting.Wake();
        _maybeOverloaded.Clear();
        _waitingToRetry.Clear();
    }

    /// <summary>Places an absent node by the join rule.</summary>
    public void Join(int node)
    {
        Admit(node);
        if (Clusters[node] == NodeStatus.Detached)
        {
            switch (Finder.ForJoin(node))
            {
                case { TakenOver.Exists: true } place:
                    Clusters.TakeOver(node, place.Uplink, place.TakenOver);
                    break;
                case { Uplink.Exists: true } place:
                    Clusters.Attach(node, node, place.Uplink);
                    break;
                default:
                    Waiting.Add(node);
                    break;
            }
        }

        Waiting.Wake();
    }

    /// <summary>Leaves overloads and missing uplinks to the next <see cref="Mend"/>, which moves the least.</summary>
    private void HangUnjudged(List<(int Node, Hop Uplink)> plan)
    {
        var gates = plan.FindAll(step => step.Uplink.Exists && Clusters[step.Uplink.To] == NodeStatus.Root);
        foreach (var (node, uplink) in plan)
        {
            if (!uplink.Exists)
            {
                Repair.Cut(node);
            }
            else if (Clusters[uplink.To] == NodeStatus.Detached)
            {
                _forest.SetUplink(node, uplink);
            }
        }

        gates.ForEach(gate => Clusters.Attach(gate.Node, gate.Node, gate.Uplink));
        _maybeOverloaded.AddRange((Constraints.LimitsLinks ? plan : gates).Select(step => step.Node));
    }

    private void CheckUplink(int node)
    {
        if (_forest.UplinkOf(node) is not { Exists: true } uplink)
        {
            return;
        }

        if (_network.CostOf(node, uplink.To, uplink.Link) is not { } cost)
        {
            Repair.Cut(node);
            return;
        }

        Clusters.SetUplinkCost(node, cost);
        if (Constraints.LimitsLinks)
        {
            _maybeOverloaded.Add(node);
            Clusters.GainedSpare.Add(node);
        }
    }

    private void Withdraw(int node)
    {
        if (Clusters[node] == NodeStatus.Waiting)
        {
            Waiting.Remove(node);
        }
        else if (_forest.ParentOf(node) >= 0)
        {
            Clusters.Detach(node);
        }

        _forest.ChildrenOf(node).ForEach(Repair.Cut);
        Clusters.SetStatus(node, NodeStatus.Absent);
    }

    /// <summary>Makes a node a root. Its children keep their parent, and so become gates.</summary>
    private void Promote(int node)
    {
        var children = _forest.ChildrenOf(node).ConvertAll(child => (Node: child, Uplink: _forest.UplinkOf(child)));
        Withdraw(node);
        Clusters.SetStatus(node, NodeStatus.Root);
        children.ForEach(child => Clusters.Attach(child.Node, child.Node, child.Uplink));
    }

    internal readonly struct CancellationScope : IDisposable
    {
        private readonly Clusters _clusters;
        private readonly CancellationToken _outer;

        public CancellationScope(Clusters clusters, CancellationToken cancellation) =>
            (_clusters, _outer, clusters.Cancellation) = (clusters, clusters.Cancellation, cancellation);

        public void Dispose() => _clusters.Cancellation = _outer;
    }
}

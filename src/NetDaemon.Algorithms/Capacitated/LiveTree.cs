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
    private const int MostRevisionsOfFarEnds = 4;

    private readonly INetworkView _network;
    private readonly Forest _forest;

    // Null where the tree has no pins.
    private readonly Pinning? _pinning;

    public LiveTree(INetworkView network, Rules rules)
    {
        (_network, Rules, Constraints) = (network, rules, rules.Constraints);
        Clusters = new Clusters(
            network,
            Constraints.Capacity,
            keepsSubtreeLoads: Constraints.LimitsLinks,
            indexesGateCosts: rules.Join == JoinRule.BestSavings,
            rules.ScanLimit,
            Limits.Any ? new Tallies(network, Limits) : null);
        Clusters.Grow();
        _forest = Clusters.Forest;
        Finder = new PlaceFinder(Clusters, Constraints, rules.Join);
        var waking = Limits.Any
            ? new ConstrainedWaking(Clusters, Constraints, Finder, new(Clusters, Constraints, rules.ScanLimit))
            : null;
        Waiting = new WaitingNodes(Clusters, Constraints, Finder, waking);
        Repair = new FragmentRepair(Clusters, Constraints, Finder, Waiting);
        _pinning = Limits.Pins.All.Count > 0 ? new Pinning(Clusters, Constraints, Finder, Waiting, Repair) : null;
        var shedding = new Shedding(Clusters, Constraints, Finder, Repair);
        var limitRepair = Limits.Any ? new LimitRepair(Clusters, Constraints, Repair, shedding) : null;
        Mender = new TreeMender(this, shedding, limitRepair, _pinning);
    }

    public Rules Rules { get; }

    public ConstraintSet Constraints { get; }

    public Limits Limits => Constraints.Limits;

    /// <inheritdoc cref="PinLayout.Held"/>
    public Pins HeldPins => _pinning?.Held ?? Pins.None;

    public Clusters Clusters { get; }

    public PlaceFinder Finder { get; }

    public WaitingNodes Waiting { get; }

    public FragmentRepair Repair { get; }

    public TreeMender Mender { get; }

    public Objections Objections => field ??= new Objections(Clusters, Constraints, Finder);

    /// <summary>
    /// Lets a token cancel all work on the tree until the result is disposed. A tree whose work was cancelled is
    /// half changed, and must be dropped.
    /// </summary>
    public CancellationScope CancelledBy(CancellationToken cancellation) => new(Clusters, cancellation);

    /// <summary>
    /// Adds a node as a root, as waiting, or as detached until a plan or a repair hangs it somewhere.
    /// </summary>
    public void Admit(int node) => Admit(node, isBarred: _pinning?.Bars(node) == true);

    /// <summary>Starts a tree from a plan for the nodes that were admitted.</summary>
    public void Install(List<(int Node, Hop Uplink)> plan)
    {
        HangFirst(plan);
        if (Limits.Any)
        {
            Settle(Yielding.AsLastResort);
        }
    }

    /// <summary>
    /// Starts a tree as it was decided before, with its roots and its waiting nodes admitted. False where it breaks a
    /// constraint: some nodes then hang elsewhere, and the next mending completes the repair.
    /// </summary>
    public bool Restore(List<(int Node, Hop Uplink)> plan)
    {
        plan.ForEach(step => Admit(step.Node, isBarred: false));
        HangFirst(plan);
        _pinning?.Resume();
        return !Limits.Any
            || (_pinning?.IsStale != true && plan.TrueForAll(step => _forest.UplinkOf(step.Node) == step.Uplink));
    }

    /// <summary>
    /// Takes limits that differ only in their pins, and in the limits of nodes that have become roots or ceased to be.
    /// The next mending acts on them. False, and no change, where that needs <see cref="Under"/>.
    /// </summary>
    public bool Relimit(Limits limits)
    {
        if ((limits.LimitsRoots, limits.Pins.All.Count > 0) != (Limits.LimitsRoots, _pinning is not null))
        {
            return false;
        }

        Constraints.Limits = limits;
        Clusters.Tallies?.Relimit(limits);
        _pinning?.IsStale = true;
        return true;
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
                next.Mender.Retry(node);
            }
            else
            {
                next.Admit(node, isBarred: false);
            }
        }

        next.Mender.HangUnjudged(
            [.. known.Where(node => next.Clusters[node] == NodeStatus.Detached).Select(WithUplink)]);
        next._pinning?.IsStale = true;
        next.Mender.Mend();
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
            var isInFragment = uplink.Exists && Clusters[uplink.To] == NodeStatus.Detached;
            if (Clusters[node] == NodeStatus.Detached && !(isInFragment && Repair.TryLink(node, uplink)))
            {
                tops.Add((node, isInFragment ? Hop.None : uplink));
            }
        }

        tops.ForEach(top => Repair.GraftOrCut(top.Node, top.Uplink));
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

    /// <summary>Whether each held pin at some nodes is in the tree, or has neither end attached.</summary>
    public bool KeepsPins(IEnumerable<int> nodes) => _pinning is null || nodes.All(_pinning.KeepsPinsOf);

    /// <summary>
    /// Ends a change that was made from outside: puts in the pins that it left out, and attaches the waiting nodes that
    /// now have a place.
    /// </summary>
    public void Settle() => Settle(Yielding.Never);

    /// <inheritdoc cref="Settle()"/>
    public void Settle(Yielding yielding)
    {
        if (_pinning is null)
        {
            Waiting.Wake();
            return;
        }

        var revisions = 0;
        do
        {
            _pinning.Mend(yielding);
            _pinning.Wake();
            do
            {
                Waiting.Wake();
            }
            while (_pinning.Wake());
        }
        while (revisions++ < MostRevisionsOfFarEnds && _pinning.ReviseFarEnds());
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

        Settle(Yielding.AsLastResort);
    }

    private void Admit(int node, bool isBarred)
    {
        var isRoot = _network.IsRoot(node);
        if (_network.IsUp(node) && (isRoot || (!isBarred && Constraints.FitsCluster(_network.DemandOf(node)))))
        {
            Clusters.SetStatus(node, isRoot ? NodeStatus.Root : NodeStatus.Detached);
        }
        else
        {
            Waiting.Add(node);
        }
    }

    private void HangFirst(List<(int Node, Hop Uplink)> plan)
    {
        Clusters.NewlyAttached.EnsureCapacity(Clusters.NewlyAttached.Count + plan.Count);
        Hang(plan);
        Clusters.NewlyAttached.Clear();
        Clusters.NewlyAttached.TrimExcess();
        Clusters.MeshIndex?.Members.Prepare();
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

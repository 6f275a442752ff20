using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Multicast.FromSource;

/// <summary>
/// Keeps a tree from one source whose worst link is as good as can be. A loss elsewhere only makes other trees
/// worse, so the shared paths are consulted only when the tree is touched, or when a better link may serve it. Then
/// the links that fall short of the <see cref="Standard"/> are cut, and the receivers grafted on again.
/// </summary>
internal abstract class SourceTreeKeeper(Tree tree, Topology topology) : MulticastKeeper(tree, topology)
{
    // So many nodes can be scanned in the time that it takes to look at one and its children.
    private const int NodesScannedForOne = 16;

    private WorstLink? _worst;
    private LogReader _labelsSeen;
    private LogReader _shiftsSeen;

    /// <summary>Whether the tree is first built, and then joined, by walks up the bottleneck-path tree.</summary>
    protected virtual bool FollowsPathTree => false;

    protected int Source => Tree.Definition.Source;

    /// <summary>Only a link with a lower penalty can improve the tree.</summary>
    protected double UselessPenalty =>
        Placements.Waiting > 0 ? double.PositiveInfinity : Maximises ? -Objective : Objective;

    /// <summary>Whether every node is a receiver.</summary>
    private bool SpansAll { get; } = tree.Definition.SpansAll;

    /// <summary>Whether the path to every node must be optimal, and not only the worst link.</summary>
    private bool IsStrict => FollowsPathTree && Tree.Definition.Spec.Tolerance == 0;

    private WorstLink Worst => _worst ??= new WorstLink(Tree, Topology);

    private Members Receivers => Tree.Definition[Role.Receivers];

    private IEnumerable<int> AllReceivers =>
        SpansAll ? Enumerable.Range(0, Topology.Nodes.SlotCount).Where(IsMember) : Receivers.InOrder;

    /// <summary>As they are after this request.</summary>
    protected abstract Penalties CurrentPenalties(CancellationToken cancellation);

    /// <summary>
    /// For a tree whose links and members the request has left alone: its objective, if it can be shown to keep its
    /// promises without the paths from its source, which may have to be computed again.
    /// </summary>
    protected abstract double? ObjectiveIfStillOptimal(CancellationToken cancellation);

    /// <summary>The optimum from scratch, for a tree that does not follow the path tree.</summary>
    protected abstract double Solve(BottleneckProblem problem, CancellationToken cancellation);

    protected sealed override bool IsMember(int node) =>
        SpansAll ? Topology.Nodes[node].Exists : node == Source || Receivers.Contains(node);

    protected sealed override void Forget() => (_worst, _labelsSeen, _shiftsSeen) = (null, default, default);

    protected sealed override double Keep(int[] disturbed, CancellationToken cancellation)
    {
        var (wasServing, isServing) = (Placements[Source].IsAttached, Topology.Nodes[Source].IsUp);
        if (Tree.PreviousDefinition is null || wasServing != isServing)
        {
            return Restart(cancellation);
        }

        var membershipChanges = MembershipChanges();
        if (!isServing)
        {
            Array.ForEach(membershipChanges, Detach);
            return 0;
        }

        if (disturbed is [] && membershipChanges is [] && ObjectiveIfStillOptimal(cancellation) is { } objective)
        {
            return objective;
        }

        var penalties = CurrentPenalties(cancellation);
        var shifted = penalties.Shifts is { } shifts ? _shiftsSeen.ReadOn(shifts) : [];
        if (disturbed is [] && membershipChanges is [] && shifted is [] && !MayGain(penalties))
        {
            return Objective;
        }

        var paths = BottleneckPathTree.From(Source, penalties, Work, cancellation);
        int[] reweighed = [.. disturbed, .. Placed(shifted)];
        var relabelled = _labelsSeen.ReadOn(paths.Relabelled) is { } nodes ? Placed(nodes) : null;
        if (reweighed is [] && membershipChanges is [] && relabelled is [])
        {
            return Objective;
        }

        var (standard, branches) = (StandardOf(penalties, paths), new Branches(Placements, Topology, IsMember));
        var suspects = Suspects(standard, branches, reweighed, relabelled);
        var unsettled = relabelled ?? AllThatMayBeUnsettled(disturbed);
        var repair = new Repair(branches, standard, joinByPathTree: FollowsPathTree, cancellation)
        {
            SpansAll = SpansAll,
        };
        repair.Run(suspects, [.. membershipChanges.Union(unsettled)], Detach);
        return Worst.Objective(penalties, reweighed.Concat(Placements.Changed.Keys));
    }

    private double Restart(CancellationToken cancellation)
    {
        (_labelsSeen, _shiftsSeen) = (default, default);
        var penalties = Topology.Nodes[Source].IsUp ? CurrentPenalties(cancellation) : null;
        Array.ForEach(PlacedNodes(), node => Placements[node] = default);
        if (penalties is not null)
        {
            Build(FollowsPathTree ? PathTreeLinks(penalties, cancellation) : FewestHopLinks(penalties, cancellation));
        }

        foreach (var member in AllReceivers.Append(Source).Where(member => !Placements[member].IsAttached))
        {
            Detach(member);
        }

        return penalties is null ? 0 : Worst.Objective(penalties, changed: null);
    }

    /// <param name="linkTo">The last link of a node's path from the source, or -1.</param>
    private void Build(Func<int, int> linkTo)
    {
        Placements[Source] = SlotPlacement.Root;
        foreach (var receiver in AllReceivers)
        {
            for (var node = receiver; !Placements[node].IsAttached && linkTo(node) >= 0; node = Placements[node].Parent)
            {
                Placements[node] = SlotPlacement.Under(Topology.Links[linkTo(node)].Other(node), linkTo(node));
            }
        }
    }

    private Func<int, int> PathTreeLinks(Penalties penalties, CancellationToken cancellation)
    {
        var paths = BottleneckPathTree.From(Source, penalties, Work, cancellation);
        _labelsSeen.ReadOn(paths.Relabelled);
        return paths.LinkTo;
    }

    private Func<int, int> FewestHopLinks(Penalties penalties, CancellationToken cancellation)
    {
        var dense = Work.Dense(View);
        var receivers = AllReceivers.Select(dense.NumberOf).Where(number => number >= 0);
        var problem = new BottleneckProblem(
            dense.Graph, penalties.ByEdge(Work), dense.NumberOf(Source), [.. receivers]);
        var parentEdge = problem.TreeWithin(Solve(problem, cancellation)).ParentEdge;
        return node => dense.NumberOf(node) is >= 0 and var number && parentEdge[number] >= 0
            ? dense.LinkSlots[parentEdge[number]]
            : -1;
    }

    /// <summary>The nodes that have become members, or have ceased to be.</summary>
    private int[] MembershipChanges() => SpansAll
        ? Array.FindAll(Work.Changes.Nodes, node => IsMember(node) != Placements[node].IsHeld)
        : ReceiverChanges();

    private bool MayGain(Penalties penalties)
    {
        foreach (var (now, before) in Work.Changes.Carrying)
        {
            var useless = View.Admits(before) ? Math.Min(UselessPenalty, penalties.Of(before)) : UselessPenalty;
            if (View.Admits(now) && penalties.Of(now) < useless)
            {
                return true;
            }
        }

        return false;
    }

    private PenaltyStandard StandardOf(Penalties penalties, BottleneckPathTree paths)
    {
        if (IsStrict)
        {
            return new PenaltyStandard(Topology, penalties, paths, null);
        }

        var optimum = penalties.OfLoneSource(Source);
        var listed = SpansAll ? null : Receivers.InOrder;
        for (int index = 0, count = listed?.Length ?? Topology.Nodes.SlotCount; index < count; index++)
        {
            var label = paths.LabelOf(listed?[index] ?? index);
            optimum = label > optimum && label < double.PositiveInfinity ? label : optimum;
        }

        return new PenaltyStandard(Topology, penalties, paths, (penalties.Tolerated(optimum, Tolerance), optimum));
    }

    /// <summary>At least the nodes whose links fall short of the standard.</summary>
    /// <param name="relabelled">Null for all.</param>
    private IEnumerable<int> Suspects(PenaltyStandard standard, Branches branches, int[] reweighed, int[]? relabelled)
    {
        var penalties = standard.Penalties;
        var mayBeAny = standard.Limits is var (limit, _)
            ? penalties.PenaltyOf(Objective) > limit || reweighed.Any(node => Worst.At(node, penalties) > limit)
            : relabelled is null || relabelled.Length > Placements.Attached / NodesScannedForOne;
        return mayBeAny ? reweighed.Concat(OutOfLine(standard))
            : standard.Limits is not null ? reweighed
            : reweighed.Concat(relabelled!).Concat(relabelled!.SelectMany(branches.ChildrenOf));
    }

    /// <summary>The nodes whose links' penalties fall short of the standard, by one pass over the tree.</summary>
    private List<int> OutOfLine(PenaltyStandard standard)
    {
        var (nodes, placements) = (new List<int>(), Placements);
        if (!SpansAll)
        {
            nodes.AddRange(placements.All().Where(held => held.Placement is { HasParent: true } placement
                && !standard.Keeps(standard.Penalties.Of(Topology.Links[placement.Link]), placement.Parent, held.Node))
                .Select(held => held.Node));
            return nodes;
        }

        var byLink = standard.Penalties.ByLink(Work);
        for (int node = 0, count = Topology.Nodes.SlotCount; node < count; node++)
        {
            if (placements.UplinkOf(node) is ( >= 0 and var parent, var link)
                && !standard.Keeps(byLink[link], parent, node))
            {
                nodes.Add(node);
            }
        }

        return nodes;
    }
}

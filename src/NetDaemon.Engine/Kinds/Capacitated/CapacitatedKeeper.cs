using System.Runtime.InteropServices;
using NetDaemon.Algorithms;
using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Building;
using NetDaemon.Algorithms.Capacitated.Improving;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Capacitated;

/// <summary>Tells a <see cref="LiveTree"/> what each request changed, and copies its decisions to the tree.</summary>
/// <param name="live">Null where the first reaction has to build it.</param>
internal sealed class CapacitatedKeeper(Tree tree, Topology topology, TopologyView network, Rules rules, LiveTree? live)
    : IImprovingKeeper, IRevertingKeeper, IRehearsingKeeper
{
    // Nodes that come after the create_tree event join the tree, even within the same request.
    private readonly long _createdAfter = topology.LastOrder;

    // The nodes that the request wrote, and then the others that became roots or ceased to be.
    private readonly List<int> _touched = [];
    private readonly List<int> _joining = [];
    private Members _roots = tree.Definition[Role.Roots];
    private TreeSpec _spec = tree.Definition.Spec;
    private Reachability? _reachability;
    private CapacitatedUpkeep? _upkeep;

    public ITreeUpkeep Upkeep => _upkeep ??= new CapacitatedUpkeep(live!, tree, topology);

    // Only a tree that release 0.2.0 stored with constraints has changes between requests.
    private bool AwaitsRepair => live!.Clusters.Changed.Count > 0;

    public bool IsAffectedBy(RequestChanges changes) => !changes.IsEmpty;

    public void RequireBearable(Event change)
    {
        switch (change.KindCase)
        {
            case Event.KindOneofCase.Join:
                ConstraintChecks.RequirePosition("join.node.position", change.Join.Node.Id, tree, topology);
                break;
            case Event.KindOneofCase.UpdateNode:
                ConstraintChecks.RequirePosition(
                    "update_node.node.position", change.UpdateNode.Node.Id, tree, topology);
                break;
            case Event.KindOneofCase.UpdateTree:
                ConstraintChecks.RequireFit("update_tree.spec", tree, topology);
                break;
            case Event.KindOneofCase.UpdateMembers when change.UpdateMembers.AddRoots.Count > 0:
                ConstraintChecks.RequireRootsApart(tree, topology);
                break;
        }
    }

    public (double Objective, double Cost) React(
        RequestChanges changes, SharedWork shared, CancellationToken cancellation)
    {
        var roots = tree.Definition[Role.Roots];
        ListTouched(changes, roots);

        // With no root up nobody was served, so the first root to come back can start afresh.
        var isNew = tree.PreviousDefinition is null;
        var isRevived = !isNew
            && tree.Placements.Attached == 0
            && _touched.Exists(node => network.IsUp(node) && network.IsRoot(node));
        var hasNewRules = TakeNewRules(rootsChanged: roots != _roots);
        if (live is null || isRevived)
        {
            live = Build(changes, isNew, cancellation);
        }
        else if (hasNewRules)
        {
            live = live.Under(network, rules, topology.Nodes.InOrder(), cancellation);
            live.Clusters.Changed.AddRange(_touched);
        }
        else
        {
            Repair(live, changes, cancellation);
        }

        using var scope = live.CancelledBy(cancellation);
        var budget = isNew || isRevived || hasNewRules ? 0 : tree.Definition.Spec.Capacitated.MoveBudget;
        var displaced = budget > 0 ? Displaced(live.Clusters, changes) : null;
        Join(live, isNew ? [.. topology.Nodes.InOrder()] : _touched);
        if (displaced is not null)
        {
            SpendMoves(live, changes, displaced, (int)Math.Min(budget, int.MaxValue));
        }

        CopyPlacements(live.Clusters, changes, rootsChanged: roots != _roots);
        _roots = roots;
        var cost = live.Clusters.Forest.Cost;
        return (cost, cost);
    }

    public void Prefetch(ReadOnlySpan<int> nodes)
    {
        if (live is not null)
        {
            Surroundings.Prefetch(live.Clusters, nodes);
        }
    }

    public bool MayRehearse(RequestChanges changes) => !AwaitsRepair
        && live!.StaysSmall(changes.Nodes.Select(node => node.Node), changes.Links.Select(link => (link.A, link.B)));

    public Action Rehearse(RequestChanges changes)
    {
        // Upkeep is not to hear of changes that never happened.
        (var upkeep, _upkeep) = (_upkeep, null);
        tree.SetFigures(React(changes, new SharedWork(), CancellationToken.None));
        (_upkeep, _reachability) = (upkeep, null);
        int[] changed = [.. _touched.Union(tree.Placements.Changed.Keys)];
        return () => live!.Rewind(changed, node => network.UplinkOf(node, tree.Placements[node]));
    }

    public double LowerBound(CancellationToken cancellation) =>
        Algorithms.Capacitated.Improving.LowerBound.Of(live!, cancellation);

    public ITreeSearch StartSearch(int mostMoves, bool mayUnserve) =>
        new CapacitatedSearch(live!, tree, topology, new MoveTerms(mostMoves, MayUnserve: mayUnserve));

    public bool TryAdopt(Proposal proposal, CancellationToken cancellation)
    {
        if (AwaitsRepair)
        {
            return false;
        }

        using var scope = live!.CancelledBy(cancellation);
        var none = new RequestChanges(topology);
        var terms = CapacitatedSearch.TermsOf(proposal);
        var isAdopted = new Mover(live, node => FormerParentOf(node, none), terms)
            .TryMerge(CapacitatedSearch.PlanOf(proposal.Placements, topology));
        CopyPlacements(live.Clusters, none, rootsChanged: false);
        return isAdopted;
    }

    public bool MayReturn(int node, SlotPlacement home) =>
        !AwaitsRepair && home.HasParent && network.CostOf(node, home.Parent, home.Link) is not null
            && (live!.Clusters[node] == NodeStatus.Member || live.Waiting.IsEligible(node));

    public int RegionOf(int node) => live!.Clusters[node] == NodeStatus.Member ? live.Clusters.TopOf(node) : node;

    public List<int>? Return(Returning returning, SharedWork shared, CancellationToken cancellation)
    {
        using var scope = live!.CancelledBy(cancellation);
        var steps = returning.Homes.Select(step => (step.Key, new Hop(
            step.Value.Parent, step.Value.Link, network.CostOf(step.Key, step.Value.Parent, step.Value.Link)!.Value)));
        var refused = new Reversion(live, returning.MustNotWorsen)
            .Apply([.. steps], returning.IsWhole, returning.MayWaitAgain);
        CopyPlacements(live.Clusters, new RequestChanges(topology), rootsChanged: false);
        return refused;
    }

    /// <summary>Whether the tree has to be taken over under new rules. New pins alone do not need that.</summary>
    private bool TakeNewRules(bool rootsChanged)
    {
        (var before, _spec) = (_spec, tree.Definition.Spec);
        var isSame = ReferenceEquals(before, _spec);
        if (isSame && !rootsChanged)
        {
            return false;
        }

        if ((isSame || CapacitatedRules.AreAlike(before, _spec))
            && live?.Relimit(ConstraintLimits.Of(tree.Definition, topology)) == true)
        {
            return false;
        }

        (network, rules) = (new TopologyView(tree, topology), CapacitatedRules.Of(tree.Definition, topology));
        _reachability = null;
        return true;
    }

    private void ListTouched(RequestChanges changes, Members roots)
    {
        _touched.Clear();
        foreach (var (node, _) in changes.Nodes)
        {
            _touched.Add(node);
        }

        if (roots != _roots)
        {
            _touched.AddRange(roots.Except(_roots).Concat(_roots.Except(roots)).Except(_touched).ToList());
        }
    }

    private LiveTree Build(RequestChanges changes, bool isNew, CancellationToken cancellation)
    {
        var founders = topology.Nodes.InOrder().Where(node => network.IsRoot(node)
            || (isNew ? network.OrderOf(node) <= _createdAfter : !changes.HasJoinedOrLeft(node)));
        var built = FirstTree.Build(network, rules, [.. founders], cancellation);
        if (tree.Definition.Improves || built.Limits.Any)
        {
            FirstServing.Run(built, cancellation);
        }

        _reachability = null;
        built.Clusters.Changed.AddRange(_touched);
        tree.Placements.Changed.EnsureCapacity(topology.NodeCount);
        return built;
    }

    private void Repair(LiveTree live, RequestChanges changes, CancellationToken cancellation)
    {
        using var scope = live.CancelledBy(cancellation);
        live.Clusters.Grow();

        // A new tree's `initial` was read in the middle of the request, so it may have seen any position.
        var (isNew, written) = (tree.PreviousDefinition is null, changes.Nodes);
        for (var index = 0; index < _touched.Count; index++)
        {
            if (index % Surroundings.MostNodes == 0 && _touched.Count > 1)
            {
                var ahead = CollectionsMarshal.AsSpan(_touched)[index..];
                Surroundings.Prefetch(live.Clusters, ahead[..Math.Min(ahead.Length, Surroundings.MostNodes)]);
            }

            var moved = index < written.Length && (isNew || written[index].HasMoved);
            live.Mender.NodeChanged(_touched[index], moved);
        }

        foreach (var link in changes.Links)
        {
            live.Mender.LinkChanged(link.A, link.B);
            if (link.FormerEnds is var (a, b))
            {
                live.Mender.LinkChanged(a, b);
            }
        }

        if (isNew)
        {
            CheckEveryUplink(live);
        }

        live.Mender.Mend();
    }

    /// <summary>A link that a new tree's `initial` names may have been given other ends since it was read.</summary>
    private void CheckEveryUplink(LiveTree live)
    {
        foreach (var node in topology.Nodes.InOrder().Where(node => live.Clusters.Forest.ParentOf(node) >= 0))
        {
            live.Mender.LinkChanged(node, live.Clusters.Forest.ParentOf(node));
        }
    }

    private void Join(LiveTree live, List<int> candidates)
    {
        _joining.Clear();
        foreach (var node in candidates)
        {
            if (live.Clusters[node] == NodeStatus.Absent && topology.Nodes[node].Exists)
            {
                _joining.Add(node);
            }
        }

        network.SortByOrder(_joining);
        foreach (var node in _joining)
        {
            live.Join(node);
        }
    }

    /// <summary>The nodes that the repair had to move. To move them again costs nothing of the budget.</summary>
    private HashSet<int> Displaced(Clusters clusters, RequestChanges changes) =>
        [.. clusters.Changed.Where(node => clusters.Forest.ParentOf(node) != FormerParentOf(node, changes))];

    private void SpendMoves(LiveTree live, RequestChanges changes, HashSet<int> displaced, int budget) =>
        BudgetSearch.Run(
            live,
            CentresOfChange(live.Clusters, changes),
            node => displaced.Contains(node) ? -1 : FormerParentOf(node, changes),
            budget);

    /// <summary>A node's parent before this request; -1 for none.</summary>
    private int FormerParentOf(int node, RequestChanges changes) =>
        tree.Placements[node] is { HasParent: true } placed && !changes.HasJoinedOrLeft(node) ? placed.Parent : -1;

    /// <summary>The nodes that the request touched, that it moved, or that lost a child; oldest first.</summary>
    private List<int> CentresOfChange(Clusters clusters, RequestChanges changes)
    {
        // A root may have a link to every node, so it counts only where it is itself the change.
        var parents = clusters.Changed.Select(node => tree.Placements[node])
            .Where(placement => placement.HasParent)
            .Select(placement => placement.Parent);
        var others = clusters.Changed.Concat(parents).Concat(changes.Links.SelectMany(link => (int[])[link.A, link.B]));
        var centres = _touched.Union(others.Where(node => clusters[node] != NodeStatus.Root))
            .Where(network.IsUp)
            .ToList();
        network.SortByOrder(centres);
        return centres;
    }

    private void CopyPlacements(Clusters clusters, RequestChanges changes, bool rootsChanged)
    {
        _upkeep = _upkeep?.Live == live ? _upkeep : null;
        _upkeep?.Follow(changes);
        _reachability = _reachability is null || rootsChanged || !changes.OnlyAdds ? null : _reachability;
        _reachability?.Grew(
            changes.WrittenLinks.Where(link => network.IsUsable(link)).Select(link => (link.A, link.B)));
        foreach (var node in clusters.Changed)
        {
            var uplink = clusters.Forest.UplinkOf(node);
            tree.Placements[node] = clusters[node] switch
            {
                NodeStatus.Root => SlotPlacement.Root,
                NodeStatus.Member => SlotPlacement.Under(uplink.To, uplink.Link),
                NodeStatus.Waiting when tree.Placements[node] is { IsWaiting: true } same => same,
                NodeStatus.Waiting => Waiting(node, clusters),
                _ => default,
            };
        }

        clusters.Changed.Clear();
    }

    private SlotPlacement Waiting(int node, Clusters clusters) =>
        !network.IsUp(node) ? SlotPlacement.Waiting(UnattachedReason.NodeDown)
        : !(_reachability ??= new Reachability(clusters)).HasPath(node) ? SlotPlacement.Waiting(UnattachedReason.NoPath)
        : !live!.Limits.Any ? SlotPlacement.Waiting(UnattachedReason.NoCapacity)
        : live.Objections.To(node) is not BlockedBy.None and var blocked
            ? SlotPlacement.Waiting(UnattachedReason.Constraints, blocked)
        : SlotPlacement.Waiting(UnattachedReason.NoCapacity, live.Objections.Behind(node));
}

using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Building;
using NetDaemon.Algorithms.Capacitated.Improving;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Engine.Topologies;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees.Capacitated;

/// <summary>Tells a <see cref="LiveTree"/> what each request changed, and seats the nodes where it puts them.</summary>
/// <param name="live">Null where the first reaction has to build it.</param>
internal sealed class CapacitatedKeeper(Tree tree, Topology topology, TopologyView network, Rules rules, LiveTree? live)
    : ITreeKeeper
{
    // Nodes that come after the create_tree event join the tree, even within the same request.
    private readonly long _createdAfter = topology.LastOrder;
    private readonly List<int> _touched = [];
    private Members _roots = tree.Definition[Role.Roots];
    private Reachability? _reachability;

    public LiveTree Live => live!;

    public (double Objective, double Cost) React(CancellationToken cancellation)
    {
        var roots = tree.Definition[Role.Roots];
        _touched.Clear();
        _touched.AddRange(topology.Nodes.Changed.Keys);
        if (roots != _roots)
        {
            _touched.AddRange(roots.Except(_roots).Concat(_roots.Except(roots)).Except(topology.Nodes.Changed.Keys));
        }

        // With no root up nobody was served, so the first root to come back can start afresh.
        var isNew = tree.PreviousDefinition is null;
        var isRevived = !isNew
            && tree.Seats.Attached == 0
            && _touched.Exists(node => network.IsUp(node) && network.IsRoot(node));
        if (live is null || isRevived)
        {
            var founders = topology.Nodes.InOrder()
                .Where(node =>
                    network.IsRoot(node) || (isNew ? network.OrderOf(node) <= _createdAfter : !HasJustJoined(node)));
            (live, _reachability) = (FirstTree.Build(network, rules, [.. founders], cancellation), null);
            live.Clusters.Changed.AddRange(_touched);
            tree.Seats.Changed.EnsureCapacity(topology.NodeCount);
        }
        else
        {
            Mend(live, cancellation);
        }

        using var scope = live.CancelledBy(cancellation);
        var spendsMoves = tree.Definition.Spec.Capacitated.MoveBudget > 0 && !isNew && !isRevived;
        var displaced = spendsMoves
            ? live.Clusters.Changed.Where(node => live.Clusters.Forest.ParentOf(node) != HomeOf(node)).ToHashSet()
            : null;
        var joining = isNew ? [.. topology.Nodes.InOrder()] : _touched;
        network.SortByOrder(joining);
        foreach (var node in joining)
        {
            if (live.Clusters[node] == NodeStatus.Absent && topology.Nodes[node].Exists)
            {
                live.Join(node);
            }
        }

        if (displaced is not null)
        {
            var budget = (int)Math.Min(tree.Definition.Spec.Capacitated.MoveBudget, int.MaxValue);
            BudgetSearch.Run(
                live, CentresOfChange(live.Clusters), node => displaced.Contains(node) ? -1 : HomeOf(node), budget);
        }

        CopySeats(live.Clusters, rootsChanged: roots != _roots);
        _roots = roots;
        var cost = live.Clusters.Forest.Cost;
        return (cost, cost);
    }

    /// <summary>
    /// Between requests, takes over what still holds of a plan; the next reaction reports it. False for nothing.
    /// </summary>
    public bool TryAdopt(List<(int Node, Hop Uplink)> plan, int mostMoves)
    {
        var isAdopted = new Mover(Live, HomeOf, mostMoves).TryMerge(plan);
        CopySeats(Live.Clusters, rootsChanged: false);
        return isAdopted;
    }

    /// <summary>A node's parent before this request; -1 for none.</summary>
    private int HomeOf(int node) =>
        tree.Seats[node] is { HasParent: true } seat && !HasJustJoined(node) ? seat.Parent : -1;

    /// <summary>The nodes that the request touched, that it moved, or that lost a child; oldest first.</summary>
    private List<int> CentresOfChange(Clusters clusters)
    {
        // A root may have a link to every node, so it counts only where it is itself the change.
        var parents = clusters.Changed.Select(node => tree.Seats[node])
            .Where(seat => seat.HasParent)
            .Select(seat => seat.Parent);
        var ends = topology.Links.Changed.Keys
            .SelectMany(link => (int[])[topology.Links[link].A, topology.Links[link].B]);
        var others = clusters.Changed.Concat(parents).Concat(ends);
        var centres = _touched.Union(others.Where(node => clusters[node] != NodeStatus.Root))
            .Where(network.IsUp)
            .ToList();
        network.SortByOrder(centres);
        return centres;
    }

    private bool HasJustJoined(int node) =>
        topology.Nodes.Changed.TryGetValue(node, out var before) && before.Order != network.OrderOf(node);

    private void Mend(LiveTree live, CancellationToken cancellation)
    {
        using var scope = live.CancelledBy(cancellation);
        live.Clusters.Grow();
        foreach (var node in _touched)
        {
            // A new tree's `initial` was read in the middle of the request, so it may have seen any position.
            var moved = topology.Nodes.Changed.TryGetValue(node, out var before)
                && (tree.PreviousDefinition is null
                    || (before.X, before.Y) != (topology.Nodes[node].X, topology.Nodes[node].Y));
            live.NodeChanged(node, moved);
        }

        foreach (var (slot, before) in topology.Links.Changed)
        {
            live.LinkChanged(topology.Links[slot].A, topology.Links[slot].B);
            if (before.Exists && before.Order != topology.Links[slot].Order)
            {
                live.LinkChanged(before.A, before.B);
            }
        }

        if (tree.PreviousDefinition is null)
        {
            // And any link, which may have been given other ends since.
            foreach (var node in topology.Nodes.InOrder().Where(node => live.Clusters.Forest.ParentOf(node) >= 0))
            {
                live.LinkChanged(node, live.Clusters.Forest.ParentOf(node));
            }
        }

        live.Mend();
    }

    private void CopySeats(Clusters clusters, bool rootsChanged)
    {
        FollowGrowth(rootsChanged);
        foreach (var node in clusters.Changed)
        {
            var uplink = clusters.Forest.UplinkOf(node);
            tree.Seats[node] = clusters[node] switch
            {
                NodeStatus.Root => Seat.Root,
                NodeStatus.Member => Seat.Under(uplink.To, uplink.Link),
                NodeStatus.Waiting =>
                    tree.Seats[node] is { IsWaiting: true } same ? same : Seat.Waiting(ReasonFor(node, clusters)),
                _ => default,
            };
        }

        clusters.Changed.Clear();
    }

    private void FollowGrowth(bool rootsChanged)
    {
        if (_reachability is null)
        {
            return;
        }

        if (rootsChanged || topology.Nodes.Changed.Values.Any(before => before.Exists)
            || topology.Links.Changed.Values.Any(before => before.Exists))
        {
            _reachability = null;
        }
        else
        {
            var links = topology.Links.Changed.Keys.Select(slot => topology.Links[slot]);
            _reachability.Grew(links.Where(link => network.IsUsable(link)).Select(link => (link.A, link.B)));
        }
    }

    private UnattachedReason ReasonFor(int node, Clusters clusters) =>
        !network.IsUp(node) ? UnattachedReason.NodeDown
        : (_reachability ??= new Reachability(clusters)).HasPath(node) ? UnattachedReason.NoCapacity
        : UnattachedReason.NoPath;
}

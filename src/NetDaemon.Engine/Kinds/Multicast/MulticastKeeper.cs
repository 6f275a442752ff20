using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Multicast;

/// <summary>
/// The base of the multicast trees' keepers. It finds the placements that a request has broken, and follows the tree's
/// cost.
/// </summary>
internal abstract class MulticastKeeper(Tree tree, Topology topology) : IReplannedKeeper, ITolerantKeeper
{
    private (double Objective, double Cost) _figures = (tree.Summary.Objective, tree.Summary.Cost);

    // Null until the cost first changes, so that resuming takes no time.
    private ExactSum? _cost;
    private TreeSpec _spec = tree.Definition.Spec;
    private bool _ignoresTolerance;
    private RequestChanges? _reactedTo;

    protected Tree Tree => tree;

    protected TreePlacements Placements => tree.Placements;

    protected Topology Topology => topology;

    protected LinkView View { get; private set; } = LinkView.Of(tree.Definition.Spec);

    protected double Tolerance => _ignoresTolerance ? 0 : _spec.Tolerance;

    /// <summary>Whether a larger objective is the better one.</summary>
    protected virtual bool Maximises => false;

    /// <summary>Only while reacting.</summary>
    protected MulticastWork Work { get; private set; } = null!;

    /// <inheritdoc cref="Work"/>
    protected Limits Limits { get; private set; } = Limits.None;

    /// <summary>As it was before this request.</summary>
    protected double Objective => _figures.Objective;

    protected bool IsRedefined => tree.Definition != tree.PreviousDefinition;

    public virtual Tree? Partner => null;

    public virtual bool IsAffectedBy(RequestChanges changes) => changes.Paths.Nodes.Length > 0;

    public virtual bool MayGainFrom(int link, int to) => true;

    public (double Objective, double Cost) React(
        RequestChanges changes, SharedWork shared, CancellationToken cancellation)
    {
        (Work, Limits) = (Work ?? WorkIn(shared, changes), shared.Limits);
        var isRepeat = ReferenceEquals(_reactedTo, changes);
        _reactedTo = tree.Room is null && Partner is null ? null : changes;
        var hasLostPartner = !isRepeat && tree.PreviousDefinition?.Partner is not null;
        if (hasLostPartner || !ReferenceEquals(_spec, tree.Definition.Spec))
        {
            (_spec, View) = (tree.Definition.Spec, LinkView.Of(tree.Definition.Spec));
            return KeepAll(cancellation);
        }

        if (!IsRedefined && !IsAffectedBy(changes) && tree.Room is not ({ IsWoken: true } or { Lost: [_, ..] }))
        {
            return _figures;
        }

        List<int>? disturbed = null, repriced = null;
        foreach (var node in isRepeat ? [] : AllThatMayBePlaced(Work.Changes.Nodes))
        {
            if (Placements[node] is { IsAttached: true } placement)
            {
                var before = default(LinkRecord);
                var changed = placement.HasParent && topology.Links.Changed.TryGetValue(placement.Link, out before);
                if (!Works(node, placement) || (changed && !WeighsTheSame(before, topology.Links[placement.Link])))
                {
                    (disturbed ??= []).Add(node);
                }

                if (changed)
                {
                    (repriced ??= []).Add(node);
                }
            }
        }

        // The cost follows the changes since the request began, so it cannot where some are counted already.
        _cost = isRepeat || Placements.Changed.Count > 0 ? null : _cost;
        var objective = Keep(
            tree.Room is { Lost: [_, ..] lost } ? [.. lost.Union(disturbed ?? [])] : disturbed?.ToArray() ?? [],
            cancellation);
        return _figures =
            (objective, repriced is null && Placements.Changed.Count == 0 ? _figures.Cost : NewCost(repriced));
    }

    public bool MayReturn(int node, SlotPlacement home) => Works(node, home)
        && (home.HasParent || tree.Definition.Source < 0 || tree.Definition.Source == node);

    // Any part of the tree can decide whether another is good enough.
    public int RegionOf(int node) => -1;

    public List<int>? Return(Returning returning, SharedWork shared, CancellationToken cancellation)
    {
        (Work, Limits) = (Work ?? WorkIn(shared, new RequestChanges(topology)), shared.Limits);
        var before = new SavedPlacements(Placements);
        foreach (var (node, home) in returning.Homes)
        {
            Placements[node] = home;
        }

        Relays.RemoveSpare(Placements, IsMember);
        if (before.Differences().Count == 0)
        {
            return [];
        }

        // The keeper moves nothing in a tree that keeps its promises.
        var (wanted, figures) = (new SavedPlacements(Placements), _figures);
        KeepAll(cancellation);
        var refused = wanted.Differences();
        if (refused.Count == 0 && !(returning.MustNotWorsen && IsBetter(figures.Objective, Objective))
            && MayKeepMoves(cancellation))
        {
            return null;
        }

        Undo(before, figures);
        return refused;
    }

    public void TakeOver(SharedWork shared, CancellationToken cancellation)
    {
        (Work, Limits) = (Work ?? WorkIn(shared, new RequestChanges(topology)), shared.Limits);
        KeepAll(cancellation);
    }

    public bool TryOptimum(int mostMoves, SharedWork shared, CancellationToken cancellation)
    {
        (Work, Limits) = (Work ?? WorkIn(shared, new RequestChanges(topology)), shared.Limits);
        var (before, figures) = (new SavedPlacements(Placements), _figures);
        if (!TryImproving(mostMoves, cancellation))
        {
            return false;
        }

        var isKept = MayKeepMoves(cancellation);
        if (!isKept)
        {
            Undo(before, figures);
        }

        return isKept;
    }

    /// <summary>Goes to the optimum at once, or not at all.</summary>
    protected virtual bool TryImproving(int mostMoves, CancellationToken cancellation)
    {
        var (before, figures) = (new SavedPlacements(Placements), _figures);
        _ignoresTolerance = true;
        KeepAll(cancellation);
        _ignoresTolerance = false;
        var moves = before.Differences().Count(node =>
            before[node].HasParent && Placements[node].IsAttached && Placements[node].Parent != before[node].Parent);
        if (moves <= mostMoves && IsBetter(Objective, figures.Objective))
        {
            return true;
        }

        Undo(before, figures);
        return false;
    }

    /// <summary>Drops whatever the keeper remembers of the spec and the placements.</summary>
    protected abstract void Forget();

    /// <summary>Brings the placements in line with the request, and returns the objective.</summary>
    /// <param name="disturbed">
    /// The attached nodes whose placements have stopped working, or changed their weight.
    /// </param>
    protected abstract double Keep(int[] disturbed, CancellationToken cancellation);

    protected abstract bool IsMember(int node);

    /// <summary>Whether an attached node is up, and its link still leads to it from its parent, with room.</summary>
    protected bool Works(int node, SlotPlacement placement) => placement.HasParent
        ? topology.Links[placement.Link].Joins(placement.Parent, node)
            && View.Leads(topology.Links[placement.Link], placement.Parent, topology)
            && tree.Room?.Lost.Contains(node) != true
        : topology.Nodes[node].IsUp;

    /// <inheritdoc cref="Room.MayKeepMoves"/>
    protected bool MayKeepMoves(CancellationToken cancellation) => tree.Room?.MayKeepMoves(cancellation) != false;

    /// <summary>A member waits, and any other node is removed from the tree.</summary>
    protected void Detach(int node) => Detach(node, UnattachedReason.NoPath);

    /// <param name="reason">Why a member that is up waits.</param>
    protected void Detach(int node, UnattachedReason reason) => Placements[node] = !IsMember(node)
        ? default
        : SlotPlacement.Waiting(topology.Nodes[node].IsUp ? reason : UnattachedReason.NodeDown);

    /// <summary>These nodes or the placed ones, whichever are fewer; null stands for all nodes.</summary>
    protected ReadOnlySpan<int> AllThatMayBePlaced(int[]? nodes) =>
        nodes is not null && nodes.Length <= Placements.Attached + Placements.Waiting ? nodes : PlacedNodes();

    protected int[] PlacedNodes() => [.. Placements.All().Select(held => held.Node)];

    /// <summary>The waiting nodes. Where all nodes are disturbed, any relay may have become spare too.</summary>
    protected int[] AllThatMayBeUnsettled(int[] disturbed) =>
        disturbed.Length >= Placements.Attached ? PlacedNodes() : [.. Placements.AllWaiting()];

    /// <summary>Those of some nodes that are placed; null stands for all nodes.</summary>
    protected int[] Placed(int[]? nodes) =>
        nodes is null ? PlacedNodes() : Array.FindAll(nodes, node => Placements[node].IsHeld);

    /// <summary>The nodes that this request has added to the receivers of an older tree, or taken from them.</summary>
    protected int[] ReceiverChanges() =>
        (tree.PreviousDefinition?[Role.Receivers], tree.Definition[Role.Receivers]) is ({ } before, var now)
        && before != now
            ? [.. now.Except(before), .. before.Except(now)]
            : [];

    /// <summary>Holds every placement against the promises, as if all had been disturbed.</summary>
    protected (double Objective, double Cost) KeepAll(CancellationToken cancellation)
    {
        Forget();
        var objective = Keep(Array.FindAll(PlacedNodes(), node => Placements[node].IsAttached), cancellation);
        _cost = null;
        return _figures = (objective, NewCost(null));
    }

    private void Undo(SavedPlacements before, (double, double) figures)
    {
        before.Restore();
        (_figures, _cost) = (figures, null);
        Forget();
    }

    private bool IsBetter(double objective, double than) => Maximises ? objective > than : objective < than;

    // A link that came back under its old id may have been turned round, which is left to Works.
    private bool WeighsTheSame(in LinkRecord before, in LinkRecord now) =>
        before.Weight(View.Weight) == now.Weight(View.Weight);

    private MulticastWork WorkIn(SharedWork shared, RequestChanges changes) =>
        shared.Get(() => new MulticastWork(topology, changes.Paths, shared.Limits));

    private double NewCost(List<int>? repriced)
    {
        if (_cost is null)
        {
            _cost = new ExactSum();
            foreach (var (_, placement) in Placements.All())
            {
                Reprice(default, placement);
            }

            return _cost.Value;
        }

        foreach (var (node, before) in Placements.Changed)
        {
            Reprice(before, Placements[node]);
        }

        foreach (var node in repriced?.Where(node => !Placements.Changed.ContainsKey(node)) ?? [])
        {
            Reprice(Placements[node], Placements[node]);
        }

        return _cost.Value;
    }

    private void Reprice(SlotPlacement before, SlotPlacement now)
    {
        if (now.HasParent)
        {
            _cost!.Add(topology.Links[now.Link].Cost);
        }

        if (before.HasParent)
        {
            _cost!.Subtract(topology.Links.Changed.GetValueOrDefault(before.Link, topology.Links[before.Link]).Cost);
        }
    }
}

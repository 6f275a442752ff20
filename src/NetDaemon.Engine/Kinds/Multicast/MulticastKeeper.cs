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
internal abstract class MulticastKeeper(Tree tree, Topology topology, LinkView view) : ITreeKeeper
{
    private (double Objective, double Cost) _figures = (tree.Summary.Objective, tree.Summary.Cost);

    // Null until the cost first changes, so that resuming takes no time.
    private ExactSum? _cost;

    protected Tree Tree => tree;

    protected TreePlacements Placements => tree.Placements;

    protected Topology Topology => topology;

    protected LinkView View => view;

    /// <summary>Only while reacting.</summary>
    protected MulticastWork Work { get; private set; } = null!;

    /// <inheritdoc cref="Work"/>
    protected Limits Limits { get; private set; } = Limits.None;

    /// <summary>As it was before this request.</summary>
    protected double Objective => _figures.Objective;

    protected bool IsRedefined => tree.Definition != tree.PreviousDefinition;

    public bool IsAffectedBy(RequestChanges changes) => changes.Paths.Nodes.Length > 0;

    public (double Objective, double Cost) React(
        RequestChanges changes, SharedWork shared, CancellationToken cancellation)
    {
        (Work, Limits) = (Work ?? WorkIn(shared, changes), shared.Limits);
        if (!IsRedefined && !IsAffectedBy(changes))
        {
            return _figures;
        }

        List<int>? disturbed = null, repriced = null;
        foreach (var node in AllThatMayBePlaced(Work.Changes.Nodes))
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

        var objective = Keep(disturbed?.ToArray() ?? [], cancellation);
        return _figures =
            (objective, repriced is null && Placements.Changed.Count == 0 ? _figures.Cost : NewCost(repriced));
    }

    /// <summary>Brings the placements in line with the request, and returns the objective.</summary>
    /// <param name="disturbed">
    /// The attached nodes whose placements have stopped working, or changed their weight.
    /// </param>
    protected abstract double Keep(int[] disturbed, CancellationToken cancellation);

    protected abstract bool IsMember(int node);

    /// <summary>Whether an attached node is up, and its link still leads to it from its parent.</summary>
    protected bool Works(int node, SlotPlacement placement) => placement.HasParent
        ? topology.Links[placement.Link].Joins(placement.Parent, node)
            && view.Leads(topology.Links[placement.Link], placement.Parent, topology)
        : topology.Nodes[node].IsUp;

    /// <summary>A member waits, and any other node is removed from the tree.</summary>
    protected void Detach(int node) => Placements[node] = !IsMember(node)
        ? default
        : SlotPlacement.Waiting(topology.Nodes[node].IsUp ? UnattachedReason.NoPath : UnattachedReason.NodeDown);

    /// <summary>These nodes or the placed ones, whichever are fewer; null stands for all nodes.</summary>
    protected ReadOnlySpan<int> AllThatMayBePlaced(int[]? nodes) =>
        nodes is not null && nodes.Length <= Placements.Attached + Placements.Waiting ? nodes : PlacedNodes();

    protected int[] PlacedNodes() => [.. Placements.All().Select(held => held.Node)];

    // A link that came back under its old id may have been turned round, which is left to Works.
    private bool WeighsTheSame(in LinkRecord before, in LinkRecord now) =>
        before.Weight(view.Weight) == now.Weight(view.Weight);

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

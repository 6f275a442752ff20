using NetDaemon.Algorithms.Redundant;
using NetDaemon.Engine.Healing;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Twin;

/// <summary>
/// What the two keepers of a pair share, and what a request does to it: a new pair is built together, and after that
/// no request moves a path that works. What that leaves shared is for <see cref="Steps"/>.
/// </summary>
/// <param name="trees">The first and the second.</param>
internal sealed class PairKeeping(Tree[] trees, Topology topology)
{
    private MulticastWork? _work;

    public Tree[] Trees => trees;

    public Topology Topology => topology;

    public PairSteps Steps => field ??= new PairSteps(this);

    /// <summary>Grows whenever the pair has changed, or may have gained a better way.</summary>
    public long Version { get; private set; }

    public bool HasHomes => Array.Exists(trees, tree => tree.Homes.Count > 0);

    private int Source => trees[0].Definition.Source;

    /// <summary>Null while the source is down.</summary>
    /// <param name="shared">Null where the network's caches are not at hand.</param>
    public PairView? View(SharedWork? shared, RequestChanges? changes = null)
    {
        _work ??= shared?.Get(NewWork);
        return topology.Nodes[Source].IsUp ? new PairView(trees, _work ?? NewWork()) : null;

        MulticastWork NewWork() =>
            new(topology, (changes ?? new RequestChanges(topology)).Paths, shared?.Limits ?? Limits.None);
    }

    /// <summary>Where a node belongs in one of the trees, or else where it is.</summary>
    public SlotPlacement HomeOf(int side, int node) =>
        trees[side].Homes.Of(topology.Nodes[node].Id) is { } home && Detours.PlaceOf(home, topology) is { } place
            ? place
            : trees[side].Placements[node];

    public bool IsAffectedBy(RequestChanges changes) => changes.Paths.Carrying.Count > 0
        || Array.Exists(changes.Paths.Nodes, node => Array.Exists(trees, tree => tree.Placements[node].IsHeld));

    public void Keep(RequestChanges changes, SharedWork shared, CancellationToken cancellation)
    {
        var mustRepair = Array.Exists(trees, tree => NeedsRepair(tree, changes.Paths));
        if (mustRepair && View(shared, changes) is { } view)
        {
            var pair = Repaired(view, cancellation);
            Array.ForEach(TreePair.Sides, side => view.Place(pair, side));
        }
        else if (mustRepair)
        {
            Array.ForEach(trees, tree => PairPlacements.Replace(
                tree, new Dictionary<int, SlotPlacement>(), topology, _ => UnattachedReason.NoPath));
        }

        Version += changes.Paths.Carrying.Count > 0 || Array.Exists(trees, tree => tree.IsChanged) ? 1 : 0;
    }

    private bool NeedsRepair(Tree tree, PathChanges changes)
    {
        var links = LinkView.Of(trees[1].Definition.Spec);
        return tree.Definition != tree.PreviousDefinition || tree.Room is { IsWoken: true } or { Lost: [_, ..] }
            || tree.Placements[Source].IsAttached != topology.Nodes[Source].IsUp
            || (tree.Placements.Waiting > 0 && changes.Carrying.Count > 0)
            || Array.Exists(changes.Nodes, node => tree.Placements[node] is { HasParent: true } place
                && !(topology.Links[place.Link].Joins(place.Parent, node)
                    && links.Leads(topology.Links[place.Link], place.Parent, topology)));
    }

    private TreePair Repaired(PairView view, CancellationToken cancellation)
    {
        var lost = Array.ConvertAll(trees, tree => tree.Room?.Lost.ToHashSet() ?? []);
        var working = view.PairOf((side, node) => lost[side].Contains(node) ? default : trees[side].Placements[node]);
        var (former, isPlaced) = (view.Remains(), trees[1].Placements[Source].IsAttached);
        var staying = isPlaced ? working : new TreePair(view.Problem);
        var pair = isPlaced ? PairRepair.Run(working, former, cancellation)
            : HasHomes ? PairRepair.Run(view.PairOf(HomeOf), former, cancellation)
            : PairBuilder.Build(working, cancellation);
        foreach (var problem in view.Problem == view.Unlimited ? [] : view.Preempting.Prepend(view.Problem))
        {
            if (problem.Receivers.Where(node => !pair.HasBoth(node)).All(node => !view.HasPath(node)))
            {
                break;
            }

            pair = PairRepair.WithMoreRoom(new TreePair(pair, problem), staying, former, cancellation);
        }

        return pair;
    }
}

using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>The paths that a tree has from its source.</summary>
/// <param name="LengthTo">Of an attached node's path, where weights add up.</param>
internal readonly record struct TreePaths(int Source, TreePlacements Placements, Func<int, double>? LengthTo = null);

/// <summary>
/// A link that one request has added, brought back or made better. A few searches from its ends tell all trees
/// whether it can improve their paths, so a tree that it cannot improve needs no paths of its own.
/// </summary>
/// <remarks>
/// A request's gains are taken one after another: each is searched in the network without itself and the later ones.
/// A path that the request improves is improved by one of those steps.
/// </remarks>
internal sealed class Gain
{
    private readonly Topology _topology;
    private readonly PathMeasure _measure;
    private readonly Func<int, double> _weigh;

    // From A, from B, to A and to B.
    private readonly LazySearch?[] _searches = new LazySearch?[4];

    // The nodes that the link brings closer to A, and those that it brings closer to B.
    private readonly List<int>?[] _closer = new List<int>?[2];

    private Gain(int slot, Topology topology, PathMeasure measure, Func<int, double> weigh) =>
        (Slot, _topology, _measure, _weigh, Weight) =
            (slot, topology, measure, weigh, measure.Of(topology.Links[slot]));

    public int Slot { get; }

    public double Weight { get; }

    public ref readonly LinkRecord Link => ref _topology.Links[Slot];

    public static List<Gain> AllOf(PathChanges changes, PathMeasure measure, Topology topology)
    {
        var (gains, earlier) = (new List<Gain>(), new Dictionary<int, (int Turn, double Weight)>());
        foreach (var (now, before) in changes.Carrying)
        {
            if (measure.Of(now) < measure.Of(before))
            {
                var (slot, turn) = (topology.Links.Find(now.Id), gains.Count);
                earlier[slot] = (turn, measure.Of(before));
                gains.Add(new Gain(slot, topology, measure, link =>
                    earlier.TryGetValue(link, out var was) && was.Turn >= turn
                        ? was.Weight
                        : measure.Of(topology.Links[link])));
            }
        }

        return gains;
    }

    /// <summary>The paths from one of the link's ends that do without the gain.</summary>
    public LazySearch From(int end) => Search(end, isBackward: false);

    /// <summary>Whether the search so far has found a way from one end to the other that is no worse.</summary>
    public bool HasDetour(int from) => From(from).LabelOf(Link.Other(from)) <= Weight;

    /// <summary>
    /// Searches on both sides of the link in turn, until there is a detour or one side has no more nodes. So the work
    /// is small for a link that is needless or leads to a dead end. False where the credit ran out first.
    /// </summary>
    public bool TryLookAround(int from, SearchCredit credit, CancellationToken cancellation)
    {
        var (around, behind, ahead) = (From(from), To(from), From(Link.Other(from)));
        while (!HasDetour(from) && !behind.IsDone && !ahead.IsDone)
        {
            if (!(around.TryStep(credit, cancellation) && ahead.TryStep(credit, cancellation)
                && (behind == around || behind.TryStep(credit, cancellation))))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>False only where no path from a source to a placed node has become better.</summary>
    public bool MayImprove(TreePaths tree, SearchCredit credit, CancellationToken cancellation) =>
        MayImproveFrom(Link.A, tree, credit, cancellation)
        || (!Link.Directed && MayImproveFrom(Link.B, tree, credit, cancellation));

    // Part of an improved path is improved too: from the source across the link, and from before the link to the end.
    private bool MayImproveFrom(int from, TreePaths tree, SearchCredit credit, CancellationToken cancellation)
    {
        var (source, placements, _) = tree;
        if (!TryLookAround(from, credit, cancellation))
        {
            return true;
        }

        var to = Link.Other(from);
        var (around, behind, ahead) = (From(from), To(from), From(to));
        if (HasDetour(from) || (behind.IsDone && behind.LabelOf(source) == double.PositiveInfinity)
            || (ahead.IsDone && !around.IsDone && !ahead.Settled.Exists(node => placements[node].IsHeld)))
        {
            return false;
        }

        if (!(around.TryFinish(credit, cancellation) && ahead.TryFinish(credit, cancellation)
            && behind.TryFinish(credit, cancellation) && To(to).TryFinish(credit, cancellation)))
        {
            return true;
        }

        return IsBetterAcross(behind, To(to), source) && ServesAny(from, tree);
    }

    private bool ServesAny(int from, TreePaths tree)
    {
        // The tree adds up the same lengths in another order.
        const double Rounding = 1e-9;
        var (around, ahead, placements) = (From(from), From(Link.Other(from)), tree.Placements);
        var across = To(from).LabelOf(tree.Source) + Weight;
        var closer = _closer[from == Link.A ? 0 : 1] ??= ahead.Settled.FindAll(IsCloser);
        return closer.Count <= placements.Attached + placements.Waiting
            ? closer.Exists(node => placements[node].IsHeld && IsShorter(node))
            : placements.All().Any(held => IsCloser(held.Node) && IsShorter(held.Node));

        bool IsCloser(int node) => IsBetterAcross(ahead, around, node);

        bool IsShorter(int node) => tree.LengthTo is null || !placements[node].IsAttached
            || across + ahead.LabelOf(node) <= tree.LengthTo(node) * (1 + Rounding);
    }

    private bool IsBetterAcross(LazySearch nearEnd, LazySearch farEnd, int node) =>
        _measure.Extend(nearEnd.LabelOf(node), Weight) < farEnd.LabelOf(node);

    private LazySearch To(int end) => Search(end, isBackward: _measure.View.WithDirectedLinks);

    // For worst links, all that is better than this link counts as equal, which makes the search breadth-first there.
    private LazySearch Search(int end, bool isBackward) => _searches[(end == Link.A ? 0 : 1) + (isBackward ? 2 : 0)] ??=
        new LazySearch(_topology, _measure, isBackward, _weigh).From([end], _measure.Adds ? 0 : Weight);
}

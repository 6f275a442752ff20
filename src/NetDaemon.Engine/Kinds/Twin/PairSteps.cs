using NetDaemon.Algorithms.Redundant;
using NetDaemon.Engine.Healing;
using NetDaemon.Engine.Kinds.Multicast;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Twin;

/// <summary>
/// Moves a pair between requests, one tree in each revision: to mend what it shares, and to take it home. Its plan is
/// a cache, since whatever a step leaves can be mended afresh.
/// </summary>
internal sealed class PairSteps(PairKeeping keeping)
{
    // Where the two trees are going, by slot.
    private OrderedDictionary<int, SlotPlacement>[]? _goal;
    private bool _isGoalHome;
    private (long Version, ulong Revision) _lastLook = (-1, 0);

    // Room may appear in any revision, without the pair's being told.
    private bool _lacksRoom;

    // The pair's version when a move was last refused for another tree's sake.
    private long _refusedAt = -1;

    public TimeSpan NextAt { get; set; } = TimeSpan.MinValue;

    public bool IsUnderWay => _goal is not null;

    private Tree[] Trees => keeping.Trees;

    public bool MayHaveStep(ulong revision) =>
        IsUnderWay || _lastLook.Version != keeping.Version || (_lacksRoom && _lastLook.Revision != revision);

    public bool TryStep(ulong revision, SharedWork shared, CancellationToken cancellation)
    {
        (_lastLook, _lacksRoom) = ((keeping.Version, revision), false);
        if (IsUnderWay)
        {
            // Reverting has waited for the goal, which may now be given up without a revision.
            Array.ForEach(Trees, tree => tree.Looks.SeenChange = null);
        }

        if (keeping.View(shared) is not { } view)
        {
            _goal = null;
            return false;
        }

        var present = view.Present();
        var goal = Goal(view, present);
        var steps = goal is null ? [] : Mending.StepsTo(goal, present, cancellation);
        if (steps is [] && goal is not null && _isGoalHome)
        {
            // Each tree holds room that the other needs, so neither can go home first.
            _goal = null;
            return TryPlace(view, goal, TreePair.Sides, cancellation);
        }

        if (steps is [])
        {
            (steps, _isGoalHome) = (Mending.Plan(present, Homes(view, present), cancellation), false);
        }

        _goal = steps is [_, .., var last] ? GoalOf(view, last.Result) : null;
        if (steps is [var (side, result), ..])
        {
            return TryPlace(view, result, [side], cancellation);
        }

        _lacksRoom = view.Problem != view.Unlimited && !Flaws.Of(new TreePair(present, view.Unlimited)).AreNone;
        return false;
    }

    /// <summary>Moves one tree alone, if the other has not just moved and the pair is then no worse.</summary>
    public bool TryMove(
        PairView view, int side, Func<int, SlotPlacement> placementOf, Func<TreePair, TreePair, bool> wants,
        CancellationToken cancellation)
    {
        var present = view.Present();
        var result = present.With(side, view.EdgesOf(placementOf));
        return !IsUnderWay && Trees[1 - side].Placements.Moved() is [] && !result.HasTheTreeOf(present, side)
            && IsNoWorse(result, present) && wants(present, result) && TryPlace(view, result, [side], cancellation);
    }

    /// <inheritdoc cref="IPairKeeper.MayReturnTogether"/>
    public bool MayReturnTogether(Func<int, SlotPlacement, bool> isSteady, SharedWork shared)
    {
        var topology = keeping.Topology;
        var waits = Trees.SelectMany(tree => tree.Homes.All).Count(home =>
            Detours.PlaceOf(home, topology) is { } place && !isSteady(topology.Nodes.Find(home.Node), place));
        if (waits > 0 || IsUnderWay || keeping.View(shared) is not { } view)
        {
            return true;
        }

        var (present, home) = (view.Present(), view.PairOf(keeping.HomeOf));
        var isWanted = !Trees[0].Definition.Improves || !Flaws.Of(present).AreNone
            || Array.Exists(TreePair.Sides, side => home.Weight(side) < present.Weight(side));
        if (isWanted && _refusedAt != keeping.Version && !home.IsSameAs(present) && IsNoWorse(home, present))
        {
            (_goal, _isGoalHome) = (GoalOf(view, home), true);
        }

        return IsUnderWay;
    }

    private static bool IsNoWorse(TreePair pair, TreePair than) =>
        pair.ServesAllOf(than, 0) && pair.ServesAllOf(than, 1) && !Flaws.Of(than).AreFewerThan(Flaws.Of(pair));

    private static OrderedDictionary<int, SlotPlacement>[] GoalOf(PairView view, TreePair pair) =>
        Array.ConvertAll(TreePair.Sides, side => view.PlacementsOf(pair, side));

    private bool TryPlace(PairView view, TreePair pair, int[] sides, CancellationToken cancellation)
    {
        var before = Array.ConvertAll(Trees, tree => new SavedPlacements(tree.Placements));
        Array.ForEach(sides, side => view.Place(pair, side));
        if (Trees[sides[0]].Room?.MayKeepMoves(cancellation) != false)
        {
            return true;
        }

        Array.ForEach(before, placements => placements.Restore());
        Array.ForEach(Trees, tree => tree.Room!.Book());
        (_goal, _lacksRoom, _refusedAt) = (null, true, keeping.Version);
        return false;
    }

    /// <summary>Null where there is none, requests have spoilt it, or the pair is there.</summary>
    private TreePair? Goal(PairView view, TreePair present) =>
        _goal is { } held && view.PairOf((side, node) => held[side].GetValueOrDefault(node)) is var goal
            && !goal.IsSameAs(present) && IsNoWorse(goal, present)
            && (_isGoalHome || Flaws.Of(goal).AreFewerThan(Flaws.Of(present))) ? goal : null;

    /// <summary>A pair that has to move goes home if it can, since it would move again for that.</summary>
    private IEnumerable<TreePair> Homes(PairView view, TreePair present) => !keeping.HasHomes ? []
        : new[] { view.PairOf(keeping.HomeOf) }.Where(home => IsNoWorse(home, present) && Flaws.Of(home).AreNone);
}

using NetDaemon.Algorithms.Redundant;
using NetDaemon.Engine.Healing;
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

    public TimeSpan NextAt { get; set; } = TimeSpan.MinValue;

    public bool IsUnderWay => _goal is not null;

    private Tree[] Trees => keeping.Trees;

    public bool MayHaveStep(ulong revision) =>
        IsUnderWay || _lastLook.Version != keeping.Version || (_lacksRoom && _lastLook.Revision != revision);

    public bool TryStep(ulong revision, SharedWork shared, CancellationToken cancellation)
    {
        (_lastLook, _lacksRoom) = ((keeping.Version, revision), false);
        if (keeping.View(shared) is not { } view)
        {
            _goal = null;
            return false;
        }

        var present = view.Present();
        var steps = StepsToGoal(view, present, cancellation);
        if (steps is [])
        {
            (steps, _isGoalHome) = (Mending.Plan(present, Homes(view, present), cancellation), false);
        }

        _goal = steps is [_, .., var last] ? GoalOf(view, last.Result) : null;
        if (steps is [var (side, result), ..])
        {
            view.Place(result, side);
            return true;
        }

        _lacksRoom = view.Problem != view.Unlimited && !Flaws.Of(new TreePair(present, view.Unlimited)).AreNone;
        return false;
    }

    /// <summary>Moves one tree alone, if the other has not just moved and the pair is then no worse.</summary>
    public bool TryMove(
        PairView view, int side, Func<int, SlotPlacement> placementOf, Func<TreePair, TreePair, bool> wants)
    {
        var present = view.Present();
        var result = present.With(side, view.EdgesOf(placementOf));
        if (IsUnderWay || Trees[1 - side].Placements.Moved() is not [] || result.HasTheTreeOf(present, side)
            || !IsNoWorse(result, present) || !wants(present, result))
        {
            return false;
        }

        view.Place(result, side);
        return true;
    }

    /// <inheritdoc cref="IPairKeeper.MayReturnTogether"/>
    public bool MayReturnTogether(
        Func<int, SlotPlacement, bool> isSteady, SharedWork shared, CancellationToken cancellation)
    {
        var topology = keeping.Topology;
        var waits = Trees.SelectMany(tree => tree.Homes.All).Count(home =>
            Detours.PlaceOf(home, topology) is { } place && !isSteady(topology.Nodes.Find(home.Node), place));
        if (waits > 0 || IsUnderWay || keeping.View(shared) is not { } view)
        {
            return true;
        }

        var (present, home) = (view.Present(), view.PairOf(HomeOf));
        var isWanted = !Trees[0].Definition.Improves || !Flaws.Of(present).AreNone
            || Array.Exists(TreePair.Sides, side => home.Weight(side) < present.Weight(side));
        if (isWanted && IsNoWorse(home, present) && Mending.StepsTo(home, present, cancellation) is not [])
        {
            (_goal, _isGoalHome) = (GoalOf(view, home), true);
        }

        return IsUnderWay;
    }

    private static bool IsNoWorse(TreePair pair, TreePair than) =>
        pair.ServesAllOf(than, 0) && pair.ServesAllOf(than, 1) && !Flaws.Of(than).AreFewerThan(Flaws.Of(pair));

    private static OrderedDictionary<int, SlotPlacement>[] GoalOf(PairView view, TreePair pair) =>
        Array.ConvertAll(TreePair.Sides, side => view.PlacementsOf(pair, side));

    /// <summary>Empty where requests have spoilt the goal, or there is none.</summary>
    private List<MendingStep> StepsToGoal(PairView view, TreePair present, CancellationToken cancellation)
    {
        if (_goal is not { } held)
        {
            return [];
        }

        var goal = view.PairOf((side, node) => held[side].GetValueOrDefault(node));
        var isWanted = IsNoWorse(goal, present) && (_isGoalHome || Flaws.Of(goal).AreFewerThan(Flaws.Of(present)));
        return isWanted ? Mending.StepsTo(goal, present, cancellation) : [];
    }

    /// <summary>A pair that has to move goes home if it can, since it would move again for that.</summary>
    private IEnumerable<TreePair> Homes(PairView view, TreePair present) =>
        Array.TrueForAll(Trees, tree => tree.Homes.Count == 0) ? []
        : new[] { view.PairOf(HomeOf) }.Where(home => IsNoWorse(home, present) && Flaws.Of(home).AreNone);

    private SlotPlacement HomeOf(int side, int node) =>
        Trees[side].Homes.Of(keeping.Topology.Nodes[node].Id) is { } home
            && Detours.PlaceOf(home, keeping.Topology) is { } place ? place : Trees[side].Placements[node];
}

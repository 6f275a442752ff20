namespace NetDaemon.Algorithms.Redundant;

/// <summary>One tree as it is to be next. The other stays.</summary>
internal sealed record MendingStep(int Side, TreePair Result);

/// <summary>
/// Plans the steps from a pair with flaws to one without, or with fewer where room is short. Each changes one tree
/// and leaves nobody unserved, so every receiver keeps a path that does not move. Two steps are enough unless the trees
/// need each other's room.
/// </summary>
internal static class Mending
{
    private const int MostSteps = 4;
    private const long StepsForEachTry = 3_000_000;

    /// <summary>Empty where there is no flaw, or no way to mend it.</summary>
    /// <param name="wishes">Pairs to go to if they have no flaw, the most wanted first.</param>
    public static List<MendingStep> Plan(TreePair present, IEnumerable<TreePair> wishes, CancellationToken cancellation)
    {
        var flaws = Flaws.Of(present);
        if (flaws.AreNone)
        {
            return [];
        }

        var finder = new WayFinder(present.Problem, new Effort(0, cancellation)) { Favoured = present };
        var (best, fewest) = (new List<MendingStep>(), flaws);
        foreach (var target in wishes.Concat(Targets(present, flaws, finder)))
        {
            if (Flaws.Of(target) is var left && left.AreFewerThan(fewest)
                && StepsTo(target, present, cancellation) is [_, ..] steps)
            {
                (best, fewest) = (steps, left);
                if (left.AreNone)
                {
                    break;
                }
            }
        }

        return best;
    }

    /// <summary>The way with the fewest steps, and then the fewest flaws on it. Empty where there is none.</summary>
    public static List<MendingStep> StepsTo(TreePair target, TreePair present, CancellationToken cancellation)
    {
        var finder = new WayFinder(present.Problem, new Effort(0, cancellation));
        return TreePair.Sides.Select(side => StepsTo(target, present, side, finder)).Where(steps => steps is not [])
            .MinBy(steps => (steps.Count, Flaws.Of(steps[0].Result).Excess)) ?? [];
    }

    /// <summary>The calmest first. Those at the end have no flaw, unless room is short.</summary>
    private static IEnumerable<TreePair> Targets(TreePair present, Flaws flaws, WayFinder finder)
    {
        foreach (var target in ByMoves([Untangled([1]), Untangled([0])]))
        {
            yield return target;
        }

        yield return Untangled(TreePair.Sides);

        var ears = new Ears(present.Problem, present.Problem.Weights, finder.Effort);
        ears.AddPaths(present.EdgeTo, [.. present.Problem.Receivers.Except(flaws.Receivers)]);
        var spanning = ears.Complete(flaws.Receivers);
        foreach (var target in ByMoves([Rebuilt(spanning, isSwapped: false), Rebuilt(spanning, isSwapped: true)]))
        {
            yield return target;
        }

        IEnumerable<TreePair> ByMoves(TreePair[] pairs) =>
            pairs.OrderBy(pair => pair.MovesSince(present, 0) + pair.MovesSince(present, 1));

        TreePair Untangled(int[] sides)
        {
            finder.Effort = finder.Effort.Another(StepsForEachTry);
            return Untangling.Run(present, sides, finder);
        }

        TreePair Rebuilt(Dominators trees, bool isSwapped)
        {
            finder.Effort = finder.Effort.Another(StepsForEachTry);
            var pair = PairBuilder.Within(trees, present, finder, isSwapped);
            PairSearch.Descend(pair, TreePair.Sides, finder);
            return pair;
        }
    }

    /// <summary>The trees take turns. A path whose room the other still holds goes another way meanwhile.</summary>
    private static List<MendingStep> StepsTo(TreePair target, TreePair pair, int side, WayFinder finder)
    {
        List<MendingStep> steps = [];
        for (var turn = 0; turn < MostSteps; turn++, side = 1 - side)
        {
            var next = pair.With(side, node => target.EdgeTo(side, node));
            finder.AttachAll(next, side, pair.Problem.Receivers.Where(receiver => pair.Holds(side, receiver)));
            if (!next.HasTheTreeOf(pair, side) && next.ServesAllOf(pair, side))
            {
                steps.Add(new MendingStep(side, pair = next));
                if (pair.IsSameAs(target))
                {
                    return steps;
                }
            }
        }

        return [];
    }
}

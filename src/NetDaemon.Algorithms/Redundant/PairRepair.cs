namespace NetDaemon.Algorithms.Redundant;

/// <summary>Gives receivers the paths that they lack, and moves no path that they have.</summary>
internal static class PairRepair
{
    private const long Steps = 4_000_000;

    /// <param name="working">The paths that stay.</param>
    /// <param name="former">The edges that the trees had, even where they lead nowhere now.</param>
    public static TreePair Run(TreePair working, TreePair former, CancellationToken cancellation)
    {
        var (pair, receivers) = (new TreePair(working), working.Problem.Receivers);
        var finder = new WayFinder(pair.Problem, new Effort(Steps, cancellation)) { Favoured = former };

        // Where only one path fits, it goes to the tree that had one.
        Array.ForEach(TreePair.Sides, side => Attach(side, receivers.Where(node => former.Holds(side, node))));
        Array.ForEach(TreePair.Sides, side => Attach(side, receivers));
        if (Array.TrueForAll(TreePair.Sides, side => working.ServesAllOf(pair, side)))
        {
            return working;
        }

        // A path that moves may leave room for another.
        finder.Effort = finder.Effort.Another(Steps);
        pair = Untangling.Run(pair, TreePair.Sides, finder, working);
        Array.ForEach(TreePair.Sides, side => Attach(side, receivers));
        return pair.Problem.Room is null ? pair : Uncrossed(pair, working, finder);

        void Attach(int side, IEnumerable<int> some) => finder.AttachAll(pair, side, some);
    }

    /// <summary>
    /// Goes on after a repair, in a problem with more room. A path that was found without it may be in the way of its
    /// receiver's second one, and is then found again.
    /// </summary>
    /// <param name="staying">The paths that must not move.</param>
    public static TreePair WithMoreRoom(
        TreePair repaired, TreePair staying, TreePair former, CancellationToken cancellation)
    {
        var added = Run(repaired, former, cancellation);
        if (added == repaired || Flaws.Of(added) is not { AreNone: false } flaws)
        {
            return added;
        }

        var other = Run(Part(repaired, staying, repaired.HasBoth), former, cancellation);
        return Flaws.Of(other).AreFewerThan(flaws) && other.ServesAllOf(repaired, 0) ? other : added;
    }

    /// <summary>The paths that must stay, and both of some other receivers.</summary>
    private static TreePair Part(TreePair pair, TreePair staying, Func<int, bool> isKept)
    {
        var part = new TreePair(pair.Problem);
        Array.ForEach(TreePair.Sides, side => part.Follow(
            side,
            node => pair.EdgeTo(side, node),
            pair.Problem.Receivers.Where(node => isKept(node) || staying.Holds(side, node))));
        return part;
    }

    /// <summary>
    /// Two paths that cross on edges with room for one cannot be parted one at a time, now or later. So where both are
    /// new, they are found together.
    /// </summary>
    private static TreePair Uncrossed(TreePair pair, TreePair working, WayFinder finder)
    {
        var (problem, fewest) = (pair.Problem, Flaws.Of(pair));
        var loose = fewest.Receivers.FindAll(node => !working.Holds(0, node) && !working.Holds(1, node));
        if (loose is [])
        {
            return pair;
        }

        var rest = Part(pair, working, problem.Receivers.Except(loose).ToHashSet().Contains);
        var ears = new Ears(problem, DearerWherePreempting(problem), finder.Effort);
        ears.AddPaths(rest.EdgeTo, [.. problem.Receivers.Except(fewest.Receivers)]);
        var spanning = ears.Complete(loose);
        foreach (var turn in TreePair.Sides)
        {
            var other = new TreePair(rest);
            Array.ForEach(TreePair.Sides, side => other.Follow(side, at => spanning.EdgeTo(side ^ turn, at), loose));
            Array.ForEach(TreePair.Sides, side => finder.AttachAll(other, side, problem.Receivers));
            if (Flaws.Of(other) is var flaws && flaws.AreFewerThan(fewest))
            {
                (pair, fewest) = (other, flaws);
            }
        }

        return pair;
    }

    private static double[] DearerWherePreempting(PairProblem problem)
    {
        var all = 1 + problem.Weights.Sum();
        return problem.FreeRoom is not { } free ? problem.Weights
            : [.. problem.Weights.Select((weight, edge) =>
                weight + (free.AsSpan(2 * edge, 2).Contains((byte)0) ? all : 0))];
    }
}

using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Redundant;

/// <summary>
/// Builds a pair from several starts: <see cref="Ears"/>, two trees within them, and local search. With room for both
/// trees everywhere it has no flaw. Its weight is a heuristic's, and so is its use of edges with room for one.
/// </summary>
internal static class PairBuilder
{
    private const int MostStarts = 12;
    private const long StepsForStarts = 1_500_000;
    private const long StepsForDescent = 6_000_000;
    private const long StepsForPolish = 500_000;
    private const int RoundsOfPolish = 40;

    // The share of the weight that moving a tree which is in use has to save.
    private const double WorthMoving = 0.02;

    /// <param name="present">It has only its first tree, or neither.</param>
    public static TreePair Build(TreePair present, CancellationToken cancellation)
    {
        var (problem, effort) = (present.Problem, new Effort(StepsForStarts, cancellation));
        var (finder, random) = (new WayFinder(problem, effort), new Random(1));
        var distance = ShortestPaths.From(problem.Graph, problem.Weights, [problem.Source], cancellation).Distance;
        int[] order = [.. problem.Receivers.OrderBy(receiver => distance[receiver])];
        var calm = new TreePair(present);
        Array.ForEach(TreePair.Sides, side => finder.AttachAll(calm, side, order));
        calm = Refined(calm, [1], finder);
        var best = Refined(calm, TreePair.Sides, finder);
        for (var start = 0; start < MostStarts && (start < 2 || !effort.IsSpent); start++)
        {
            var weights = start < 2 ? problem.Weights : PairSearch.Noisy(problem.Weights, random);
            order = start == 0 ? order : [.. start == 1 ? order.Reverse() : order.OrderBy(_ => random.Next())];
            var pair = Within(new Ears(problem, weights, effort).Complete(order), present, finder, isSwapped: false);
            best = Better(best, Refined(pair, TreePair.Sides, finder));
        }

        finder.Effort = effort.Another(StepsForPolish);
        for (var round = 0; round < RoundsOfPolish && !finder.Effort.IsSpent; round++)
        {
            best = Better(best, PairSearch.Vary(best, round % 2, finder, random) ?? best);
        }

        return Better(calm, best, present.Nodes(0).Count > 1 ? WorthMoving : 0);
    }

    /// <summary>Two spanning trees, cut down to the receivers. Where one fits, the one that is there stays.</summary>
    public static TreePair Within(Dominators spanning, TreePair present, WayFinder finder, bool isSwapped)
    {
        var pair = new TreePair(present.Problem);
        foreach (var isServed in (bool[])[true, false])
        {
            foreach (var side in TreePair.Sides)
            {
                var some = Array.FindAll(pair.Problem.Receivers, receiver => present.Holds(side, receiver) == isServed);
                pair.Follow(side, node => spanning.EdgeTo(isSwapped ? 1 - side : side, node), some);
                finder.AttachAll(pair, side, some);
            }
        }

        return pair;
    }

    private static TreePair Better(TreePair held, TreePair offered, double margin = 0)
    {
        var (flaws, offeredFlaws) = (Flaws.Of(held), Flaws.Of(offered));
        var isLighter = offered.Weight(0) + offered.Weight(1) < (held.Weight(0) + held.Weight(1)) * (1 - 1e-9 - margin);
        return offeredFlaws.AreFewerThan(flaws) || (isLighter && !flaws.AreFewerThan(offeredFlaws)) ? offered : held;
    }

    /// <summary>Untangles and descends with steps of its own, which then count against the finder's.</summary>
    private static TreePair Refined(TreePair rough, int[] sides, WayFinder finder)
    {
        var whole = finder.Effort;
        finder.Effort = whole.Part(StepsForDescent);
        var pair = new TreePair(Untangling.Run(rough, sides, finder));
        PairSearch.Descend(pair, sides, finder);
        finder.Effort = whole;
        return pair;
    }
}

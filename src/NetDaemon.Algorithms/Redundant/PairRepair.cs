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
        return pair;

        void Attach(int side, IEnumerable<int> some) => finder.AttachAll(pair, side, some);
    }
}

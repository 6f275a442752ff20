namespace NetDaemon.Algorithms.Redundant;

/// <summary>
/// Removes a pair's flaws by rerouting only the receivers that have them. Receivers that need the same nodes bid them
/// up until one goes round. It is calm, but may fail where <see cref="PairBuilder"/> cannot.
/// </summary>
internal static class Untangling
{
    private const int MostRounds = 8;

    /// <summary>The pair with the fewest flaws that it meets, which may be the one that it was given.</summary>
    /// <param name="sides">The trees that may change.</param>
    /// <param name="staying">A part of the pair that must stay as it is.</param>
    public static TreePair Run(TreePair present, int[] sides, WayFinder finder, TreePair? staying = null)
    {
        var (best, fewest) = (present, Flaws.Of(present));
        if (fewest.AreNone)
        {
            return present;
        }

        var (pair, flaws) = (new TreePair(present), fewest);
        var tolls = Array.ConvertAll(TreePair.Sides, side => TollsOf(side, present, staying));
        for (var round = 0; round < MostRounds && !fewest.AreNone && !finder.Effort.IsSpent; round++)
        {
            var side = sides[^(1 + (round % sides.Length))];
            foreach (var receiver in flaws.Receivers.Where(node => tolls[side][node] >= 0))
            {
                if (!finder.Effort.IsSpent)
                {
                    finder.Reroute(pair, side, receiver, tolls[side]);
                }
            }

            finder.Effort.Spend(pair.Problem.Graph.NodeCount);
            if ((flaws = Flaws.Of(pair)).AreFewerThan(fewest))
            {
                (best, fewest) = (new TreePair(pair), flaws);
            }
        }

        return best;
    }

    private static int[] TollsOf(int side, TreePair present, TreePair? staying)
    {
        var tolls = new int[present.Problem.Graph.NodeCount];
        staying?.Nodes(side).ForEach(node => tolls[node] = -1);
        return tolls;
    }
}

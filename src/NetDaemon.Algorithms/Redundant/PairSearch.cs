namespace NetDaemon.Algorithms.Redundant;

/// <summary>Local search for lighter trees, which never adds a flaw to their pair.</summary>
internal static class PairSearch
{
    private const double Noise = 0.6;
    private const int MostCuts = 3;

    public static double[] Noisy(double[] weights, Random random) =>
        Array.ConvertAll(weights, weight => weight * (1 - (Noise * random.NextDouble())));

    /// <summary>Exchanges key paths, the runs of relays between receivers and forks, until none gains.</summary>
    public static void Descend(TreePair pair, int[] sides, WayFinder finder)
    {
        for (var hasGained = true; hasGained;)
        {
            hasGained = false;
            foreach (var (side, node) in sides.SelectMany(side => pair.Nodes(side).Skip(1), ValueTuple.Create))
            {
                if (finder.Effort.IsSpent)
                {
                    return;
                }

                hasGained |= finder.TryShorten(pair, side, node);
            }
        }
    }

    /// <summary>
    /// A copy in which some subtrees of one tree are built again under noisy weights. Null where that serves fewer
    /// receivers or has more flaws.
    /// </summary>
    public static TreePair? Vary(TreePair present, int side, WayFinder finder, Random random)
    {
        var (pair, nodes, loose) = (new TreePair(present), present.Nodes(side), new List<int>());
        finder.Effort.Spend(pair.Problem.Graph.NodeCount + pair.Problem.Weights.Length);
        for (var cuts = random.Next(MostCuts); cuts >= 0 && nodes.Count > 1; cuts--)
        {
            var top = nodes[random.Next(1, nodes.Count)];
            loose.AddRange(pair.Holds(side, top) ? pair.Remove(side, top) : []);
        }

        int[] order = [.. loose];
        random.Shuffle(order);
        finder.Weights = Noisy(pair.Problem.Weights, random);
        finder.AttachAll(pair, side, order);
        pair = Untangling.Run(pair, [side], finder);
        finder.Weights = pair.Problem.Weights;
        if (!pair.ServesAllOf(present, side) || Flaws.Of(present).AreFewerThan(Flaws.Of(pair)))
        {
            return null;
        }

        Descend(pair, [side], finder);
        return pair;
    }
}

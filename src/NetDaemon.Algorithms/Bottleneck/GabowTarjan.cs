namespace NetDaemon.Algorithms.Bottleneck;

/// <summary>
/// The bottleneck of a directed graph (Gabow and Tarjan, "Algorithms for two bottleneck optimization problems", 1988).
/// Each round splits the undecided edges into k groups by weight, and one incremental search finds the group that holds
/// the bottleneck. Fewer edges allow more groups in linear time, so k grows as a tower of twos. Exact; O(m log* n).
/// </summary>
internal static class GabowTarjan
{
    // An edge's level is its group's number, from 1, or one of these.
    private const int Admitted = 0;
    private const int Refused = -1;

    public static double Solve(BottleneckProblem problem, CancellationToken cancellation = default)
    {
        var receivers = problem.ReachableReceivers();
        if (receivers.Length == 0)
        {
            return double.NegativeInfinity;
        }

        var levels = new int[problem.Weights.Length];
        var inDoubt = problem.WeightedEdges().AsSpan();
        for (var groups = 2; inDoubt.Length > 1; groups = 1 << Math.Min(groups, 30))
        {
            cancellation.ThrowIfCancellationRequested();
            var size = ((inDoubt.Length - 1) / groups) + 1;
            SplitIntoGroups(inDoubt, size);
            for (var index = 0; index < inDoubt.Length; index++)
            {
                levels[inDoubt[index].Item] = 1 + (index / size);
            }

            var start = (LevelThatReaches(problem, receivers, levels, Math.Min(groups, inDoubt.Length)) - 1) * size;
            for (var index = 0; index < inDoubt.Length; index++)
            {
                levels[inDoubt[index].Item] = index < start ? Admitted : Refused;
            }

            inDoubt = inDoubt[start..Math.Min(start + size, inDoubt.Length)];
        }

        return inDoubt[0].Weight;
    }

    // By repeated median splitting, so the depth is the logarithm of the number of groups.
    private static void SplitIntoGroups(Span<Weighted<int>> edges, int size)
    {
        if (edges.Length > size)
        {
            var middle = (((edges.Length - 1) / size) + 1) / 2 * size;
            Selection.SplitAt(edges, middle);
            SplitIntoGroups(edges[..middle], size);
            SplitIntoGroups(edges[middle..], size);
        }
    }

    /// <summary>The lowest level whose edges, with those of all lower ones, reach every receiver.</summary>
    private static int LevelThatReaches(BottleneckProblem problem, int[] receivers, int[] levels, int groups)
    {
        var reached = new bool[problem.Graph.NodeCount];
        var waiting = new Buckets(groups + 1, reached.Length);
        waiting.Add(Admitted, problem.Source);
        for (int level = Admitted, served = 0; ; level++)
        {
            while (waiting.TryTake(level, out var node))
            {
                if (reached[node])
                {
                    continue;
                }

                reached[node] = true;
                foreach (var (to, edge) in problem.Graph.ArcsFrom(node))
                {
                    if (!reached[to] && levels[edge] != Refused)
                    {
                        waiting.Add(Math.Max(level, levels[edge]), to);
                    }
                }
            }

            while (reached[receivers[served]])
            {
                if (++served == receivers.Length)
                {
                    return level;
                }
            }
        }
    }
}

namespace NetDaemon.Algorithms.Bottleneck;

/// <summary>
/// The bottleneck of a directed graph (Camerini, 1978). Contraction would lose the directions, so each round splits
/// the edges in doubt at their median, and searches the whole graph to see whether the lighter half is enough.
/// Exact; O(m log m).
/// </summary>
internal static class DirectedCamerini
{
    public static double Solve(BottleneckProblem problem, CancellationToken cancellation = default)
    {
        var receivers = problem.ReachableReceivers();
        if (receivers.Length == 0)
        {
            return double.NegativeInfinity;
        }

        // The admitted edges never reach every receiver; together with those in doubt, they always do.
        var admitted = new bool[problem.Weights.Length];
        var inDoubt = problem.WeightedEdges().AsSpan();
        while (inDoubt.Length > 1)
        {
            cancellation.ThrowIfCancellationRequested();
            var half = inDoubt.Length / 2;
            Selection.SplitAt(inDoubt, half);
            Admit(inDoubt[..half], true);
            var hops = FewestHops.From(problem.Graph, [problem.Source], (_, arc) => admitted[arc.Edge]).Hops;
            if (Array.TrueForAll(receivers, receiver => hops[receiver] >= 0))
            {
                inDoubt = inDoubt[..half];
                Admit(inDoubt, false);
            }
            else
            {
                inDoubt = inDoubt[half..];
            }
        }

        return inDoubt[0].Weight;

        void Admit(Span<Weighted<int>> edges, bool value)
        {
            foreach (var (_, edge) in edges)
            {
                admitted[edge] = value;
            }
        }
    }
}

using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Connectivity;

/// <summary>The graph after one step. The last two are 0 where no node that is up was asked about.</summary>
internal record struct StepResult(int Components, double NetworkWeight, int ComponentSize, double ComponentWeight);

/// <summary>
/// Connectivity under a known sequence of failures (Andreica and Tapus, section 10): start from what survives them
/// all and go backwards, so that each failure is a union. O(m α(n) + (n + steps) log steps). Exact, except that
/// products are rounded as doubles are.
/// </summary>
/// <param name="Demands">By node, in millionths; whole numbers where components fold by XOR.</param>
/// <param name="NodeFailsAt">
/// A step, or the number of steps for never. What is absent from the start fails at 0.
/// </param>
/// <param name="EdgeFailsAt">Likewise. An edge also goes with either of its ends.</param>
/// <param name="Asked">By step, the node whose component is wanted, or -1.</param>
internal sealed record ReverseReplay(long[] Demands, int[] NodeFailsAt, Edge[] Edges, int[] EdgeFailsAt, int[] Asked)
{
    private int Steps => Asked.Length;

    public StepResult[] Run(Fold component, Fold network, CancellationToken cancellation = default)
    {
        if (component == Fold.Product)
        {
            return Run(ProductWeight.Product, NetworkWeights<ProductWeight>.Of(network, Steps), cancellation);
        }

        Func<ExactWeight, ExactWeight, ExactWeight> merge = component switch
        {
            Fold.Sum => ExactWeight.Sum,
            Fold.Min => ExactWeight.Min,
            Fold.Max => ExactWeight.Max,
            _ => ExactWeight.Xor,
        };
        var weights = network == Fold.Sum ? new ExactTotals(Steps) : NetworkWeights<ExactWeight>.Of(network, Steps);
        return Run(merge, weights, cancellation);
    }

    private StepResult[] Run<T>(Func<T, T, T> merge, NetworkWeights<T> network, CancellationToken cancellation)
        where T : struct, IWeight<T>
    {
        var nodes = ByStep(Demands.Length, node => NodeFailsAt[node]);
        var edges = ByStep(Edges.Length, edge =>
            Math.Min(EdgeFailsAt[edge], Math.Min(NodeFailsAt[Edges[edge].A], NodeFailsAt[Edges[edge].B])));
        var sets = new UnionFind(Demands.Length);

        // By representative: a component's weight, and the step at which it breaks up.
        var parts = new (T Weight, int Until)[Demands.Length];
        var (answers, components) = (new StepResult[Steps], 0);
        for (var step = Steps; step > 0; step--)
        {
            for (var node = nodes.First[step]; node >= 0; node = nodes.Next[node])
            {
                parts[node] = (T.Of(Demands[node]), step);
                components++;
            }

            for (var edge = edges.First[step]; edge >= 0; edge = edges.Next[edge])
            {
                cancellation.ThrowIfCancellationRequested();
                var (a, b) = (sets.Find(Edges[edge].A), sets.Find(Edges[edge].B));
                if (sets.Union(a, b))
                {
                    parts[sets.Find(a)] = (merge(Retire(a, step), Retire(b, step)), step);
                    components--;
                }
            }

            answers[step - 1] = Asked[step - 1] is >= 0 and var asked && NodeFailsAt[asked] >= step
                ? new StepResult(components, 0, sets.SizeOf(asked), parts[sets.Find(asked)].Weight.Value)
                : new StepResult(components, 0, 0, 0);
        }

        for (var node = 0; node < parts.Length; node++)
        {
            Retire(node, 0);
        }

        foreach (var (step, weight) in network.Finish().Index())
        {
            answers[step].NetworkWeight = answers[step].Components > 0 ? weight : 0;
        }

        return answers;

        T Retire(int part, int since)
        {
            var (weight, until) = parts[part];
            if (since < until)
            {
                network.Add(weight, since, until);
            }

            parts[part].Until = 0;
            return weight;
        }
    }

    /// <summary>For each step, a linked list of what fails at it.</summary>
    private (int[] First, int[] Next) ByStep(int count, Func<int, int> failsAt)
    {
        var (first, next) = (Arrays.Filled(Steps + 1, -1), new int[count]);
        for (var item = count - 1; item >= 0; item--)
        {
            var step = failsAt(item);
            (next[item], first[step]) = (first[step], item);
        }

        return (first, next);
    }
}

using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Tests.Connectivity;

public class ReverseReplayTests
{
    [Fact]
    public void Every_pair_of_folds_matches_a_search_after_each_step()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            // Small whole demands keep every product exact.
            var random = new Random(seed);
            var (nodes, steps) = (random.Next(2, 14), random.Next(12));
            Edge[] edges =
                [.. Enumerable.Range(0, random.Next(2 * nodes)).Select(_ => Naive.RandomEdge(random, nodes, nodes))];
            var replay = new ReverseReplay(
                [.. Enumerable.Range(0, nodes).Select(_ => random.Next(8) * Millionths.One)],
                [.. Enumerable.Range(0, nodes).Select(_ => Math.Min(steps, random.Next((1 + (seed % 4)) * steps)))],
                edges,
                [.. edges.Select(_ => Math.Min(steps, random.Next(2 * steps)))],
                [.. Enumerable.Range(0, steps).Select(_ => random.Next(-1, nodes))]);
            var folds = Enum.GetValues<Fold>();
            foreach (var (component, network) in folds.SelectMany(_ => folds, (a, b) => (a, b)))
            {
                var expected = Enumerable.Range(0, steps).Select(step => After(replay, step, component, network));
                Assert.Equal(expected, replay.Run(component, network));
            }
        }
    }

    [Fact]
    public void Sums_are_exact_within_components_and_between_them()
    {
        Assert.Equal(0.3, Whole([0.1, 0.2], Fold.Sum).ComponentWeight);
        Assert.Equal(0.3, Apart([0.1, 0.2], Fold.Sum, Fold.Sum));
        Assert.Equal(123_456 * 999_999_999.0,
            Whole([.. Enumerable.Repeat(999_999_999.0, 123_456)], Fold.Sum).ComponentWeight);
    }

    [Fact]
    public void A_product_overflows_only_if_its_true_value_does()
    {
        double[] huge = [.. Enumerable.Repeat(1e9, 100)];
        double[] tiny = [.. Enumerable.Repeat(1e-6, 150)];
        Assert.Equal(double.PositiveInfinity, Whole(huge, Fold.Product).ComponentWeight);
        Assert.Equal(0, Whole([.. huge, 0], Fold.Product).ComponentWeight);
        Assert.Equal(0, Apart([.. huge, 0], Fold.Sum, Fold.Product));
        Assert.Equal(3, Whole([.. huge, .. tiny, 3], Fold.Product).ComponentWeight);
        Assert.Equal(3, Apart([.. tiny, .. huge, 3], Fold.Max, Fold.Product), 1e-12);
    }

    [Fact]
    public void Xor_takes_a_weight_by_its_true_value()
    {
        Assert.Equal(7, Whole([0.07, 100], Fold.Product, Fold.Xor).NetworkWeight);
        Assert.Equal(2, Whole([0.5, 1.5], Fold.Sum, Fold.Xor).NetworkWeight);
        Assert.Equal(1e27, Whole([1e9, 1e9, 1e9], Fold.Product, Fold.Xor).NetworkWeight);
        Assert.Equal(double.NaN, Whole([0.5, 3], Fold.Product, Fold.Xor).NetworkWeight);
        Assert.Equal(double.NaN, Apart([0.5, 1.5], Fold.Sum, Fold.Xor));
    }

    private static StepResult Whole(double[] demands, Fold component, Fold network = Fold.Sum) =>
        OneStep(demands, [.. Enumerable.Range(1, demands.Length - 1).Select(node => new Edge(node - 1, node))])
            .Run(component, network)[0];

    private static double Apart(double[] demands, Fold component, Fold network) =>
        OneStep(demands, []).Run(component, network)[0].NetworkWeight;

    private static ReverseReplay OneStep(double[] demands, Edge[] edges) => new(
        Array.ConvertAll(demands, Millionths.FromDemand), Arrays.Filled(demands.Length, 1), edges,
        Arrays.Filled(edges.Length, 1), [0]);

    private static StepResult After(ReverseReplay replay, int step, Fold component, Fold network)
    {
        var up = Enumerable.Range(0, replay.Demands.Length).Where(node => replay.NodeFailsAt[node] > step).ToArray();
        var labels = Naive.Labels(replay.Demands.Length, replay.Edges.Where((edge, number) =>
            replay.EdgeFailsAt[number] > step && up.Contains(edge.A) && up.Contains(edge.B)));
        var parts = up.ToLookup(node => labels[node], node => replay.Demands[node] / Millionths.One);
        var asked = up.Contains(replay.Asked[step]) ? parts[labels[replay.Asked[step]]] : [];
        return new StepResult(
            parts.Count, Of(network, parts.Select(part => Of(component, part))), asked.Count(), Of(component, asked));
    }

    private static long Of(Fold fold, IEnumerable<long> numbers) =>
        numbers.DefaultIfEmpty().Aggregate((a, b) => fold switch
        {
            Fold.Sum => a + b,
            Fold.Min => Math.Min(a, b),
            Fold.Max => Math.Max(a, b),
            Fold.Product => a * b,
            _ => a ^ b,
        });
}

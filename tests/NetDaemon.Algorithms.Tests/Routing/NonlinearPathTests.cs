using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Routing;
using NetDaemon.Algorithms.Routing.Nonlinear;

namespace NetDaemon.Algorithms.Tests.Routing;

public class NonlinearPathTests
{
    [Fact]
    public void The_cost_is_the_least_of_all_paths()
    {
        for (var seed = 0; seed < 6000; seed++)
        {
            var small = new SmallCase(seed, mostNodes: 9);
            var cost = AnyCost(small.Random, small.Random.Next(1, 5));
            var types = SmallCase.Many(small.Graph.Edges.Length, () =>
                small.Random.Next(10) == 0 ? -1 : small.Random.Next(cost.Terms.Length));
            var question =
                new NonlinearQuestion(small.Graph, types, small.AnyWeights(), cost, small.Sources, small.Targets);
            var least = small.EveryPathTo(small.Targets).Where(edges => edges.All(edge => types[edge] >= 0))
                .Min(edges => (double?)Price(cost, Totals(question, edges)));

            var route = NonlinearPath.Find(question, SearchBudget.Unlimited);

            Assert.Equal(least is null, route is null);
            if (route is not null)
            {
                Assert.Contains(small.EndOf(route), small.Targets);
                Assert.Equal(Totals(question, route.Edges), route.Values);
                AssertClose(seed, least!.Value, cost.Of(route.Values));
            }
        }
    }

    [Fact]
    public void On_the_papers_chain_the_cost_is_the_least_of_all_reachable_totals()
    {
        for (var seed = 0; seed < 80; seed++)
        {
            var random = new Random(seed);
            var (kinds, stages) = seed % 2 == 0 ? (2, 30) : (3, 10);
            var question = Chain(stages, AnyCost(random, kinds), () => random.Next(1, 7));
            HashSet<(double A, double B, double C)> totals = [default];
            foreach (var by in question.Latencies.Chunk(kinds))
            {
                totals = [.. totals.SelectMany(sums => new[]
                {
                    sums with { A = sums.A + by[0] },
                    sums with { B = sums.B + by[1] },
                    sums with { C = sums.C + by[^1] },
                }.Take(kinds))];
            }

            var route = NonlinearPath.Find(question, SearchBudget.Unlimited)!;

            var least = totals.Min(sums => Price(question.Cost, [sums.A, sums.B, sums.C]));
            AssertClose(seed, least, question.Cost.Of(route.Values));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_bounds_keep_a_long_chain_of_real_latencies_small(bool byMaximum)
    {
        var random = new Random(1);
        var cost = new NonlinearCost([new(1, 2), new(2, 2), new(1, 1.5)], byMaximum ? Fold.Max : Fold.Sum);
        var question = Chain(50, cost, () => 1 + (9 * random.NextDouble()));

        var route = NonlinearPath.Find(question, new SearchBudget(32 << 20, 200_000_000, CancellationToken.None));

        Assert.Equal(50, route!.Edges.Length);
    }

    /// <summary>Nodes in a row, with one connection of each type from each to the next.</summary>
    private static NonlinearQuestion Chain(int stages, NonlinearCost cost, Func<double> latency)
    {
        var kinds = cost.Terms.Length;
        int[] edges = [.. Enumerable.Range(0, stages * kinds)];
        var graph = new Graph(stages + 1, Array.ConvertAll(edges, edge => new Edge(edge / kinds, (edge / kinds) + 1)));
        var types = Array.ConvertAll(edges, edge => edge % kinds);
        return new NonlinearQuestion(graph, types, SmallCase.Many(edges.Length, latency), cost, [0], [stages]);
    }

    private static NonlinearCost AnyCost(Random random, int terms) => new(
        SmallCase.Many(terms, () =>
            new PowerTerm(
                random.GetItems([0.001, 0.5, 1, 1, 3], 1)[0], random.GetItems([1, 1, 1.5, 2, 2, 3, 40], 1)[0])),
        random.Next(2) == 0 ? Fold.Sum : Fold.Max);

    private static double[] Totals(NonlinearQuestion question, int[] edges) =>
    [
        .. question.Cost.Terms.Select((_, type) =>
            edges.Where(edge => question.Types[edge] == type).Sum(edge => question.Latencies[edge])),
    ];

    private static double Price(NonlinearCost cost, double[] totals)
    {
        var prices = cost.Terms.Zip(totals, (term, total) => term.Coefficient * Math.Pow(total, term.Exponent));
        return cost.Fold == Fold.Sum ? prices.Sum() : prices.Max();
    }

    private static void AssertClose(int seed, double least, double cost) =>
        Assert.True(cost == least || Math.Abs((cost / least) - 1) < 2e-12, $"seed {seed}: {cost}, not {least}");
}

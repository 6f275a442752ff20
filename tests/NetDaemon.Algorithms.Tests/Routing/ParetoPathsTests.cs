using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Routing;
using NetDaemon.Algorithms.Routing.Labelling;
using NetDaemon.Algorithms.Routing.Pareto;

namespace NetDaemon.Algorithms.Tests.Routing;

public class ParetoPathsTests
{
    [Fact]
    public void The_front_is_that_of_all_paths()
    {
        for (var seed = 0; seed < 3000; seed++)
        {
            var small = new SmallCase(seed, mostNodes: 9);
            var question = new ParetoQuestion(small.Graph, small.AnyCriteria(), small.Sources, small.Targets);
            var front = Naive.Front(question.Criteria, small.EveryPathTo(small.Targets));

            Route[] routes = [.. ParetoPaths.Find(question, SearchBudget.Unlimited)];

            Naive.AssertSame(seed, front, routes);
            Naive.AssertSame(
                seed, front.Take(1), ParetoPaths.Find(question with { FirstOnly = true }, SearchBudget.Unlimited));
            foreach (var route in routes)
            {
                Assert.Contains(small.EndOf(route), small.Targets);
                Assert.Equal(Naive.Values(question.Criteria, route.Edges), route.Values);
            }
        }
    }

    [Fact]
    public void A_bound_that_a_path_meets_to_the_last_digit_lets_it_through()
    {
        for (var seed = 0; seed < 1500; seed++)
        {
            var small = new SmallCase(seed, mostNodes: 9);
            var criteria = SmallCase.Many(2, () => new PathCriterion(Fold.Sum, small.AnyWeights()));
            foreach (var values in Naive.Front(criteria, small.EveryPathTo(small.Targets)))
            {
                var question = new ParetoQuestion(small.Graph, criteria, small.Sources, small.Targets)
                {
                    Windows = [new PathWindow(PathWindow.WholePath, Criterion: 1, Min: 0, Max: values[1])],
                    FirstOnly = true,
                };
                Naive.AssertSame(seed, [values], ParetoPaths.Find(question, SearchBudget.Unlimited));
            }
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Large_fronts_are_whole(int width)
    {
        // On a chain of parallel edges, each node's front follows from the one before it.
        var random = new Random(width);
        var stages = 36 / width;
        Edge[] edges = [.. Enumerable.Range(0, 3 * stages).Select(edge => new Edge(edge / 3, (edge / 3) + 1))];
        var criteria = SmallCase.Many(width, () =>
            new PathCriterion(Fold.Sum, SmallCase.Many(edges.Length, () => random.Next(1, 30) / 10.0)));
        List<double[]> front = [Naive.Start(criteria)];
        foreach (var stage in Enumerable.Range(0, edges.Length).Chunk(3))
        {
            front = Naive.Front(criteria.Select(criterion => criterion.Fold), front.SelectMany(values =>
                stage.Select(edge => Naive.Step(criteria, values, index => criteria[index].Weights[edge]))));
        }

        var question = new ParetoQuestion(new Graph(stages + 1, edges), criteria, [0], [stages]);

        Assert.True(front.Count > 20);
        Naive.AssertSame(width, front, ParetoPaths.Find(question, SearchBudget.Unlimited));
    }

    [Fact]
    public void Both_ways_round_a_long_ring_are_traced()
    {
        const int Nodes = 200_000, Target = 70_001;
        Edge[] ring = [.. Enumerable.Range(0, Nodes).Select(node => new Edge(node, (node + 1) % Nodes))];
        var hops = new PathCriterion(Fold.Sum, Arrays.Filled(Nodes, 1.0));
        var width = new PathCriterion(Fold.Min, [.. ring.Select(edge => edge.A == 500 ? 1.0 : 2)]);
        var question = new ParetoQuestion(new Graph(Nodes, ring), [hops, width], [0], [Target]);

        Route[] routes = [.. ParetoPaths.Find(question, SearchBudget.Unlimited)];

        Assert.Equal([[Target, 1], [Nodes - Target, 2]], routes.Select(route => route.Values));
        Assert.True(routes[1].Edges.SequenceEqual(Enumerable.Range(Target, Nodes - Target).Reverse()));
    }

    [Fact]
    public void Any_monotone_fold_will_do()
    {
        for (var seed = 0; seed < 1000; seed++)
        {
            var small = new SmallCase(seed);
            var fold = new Compounding(small.WeightsFrom(0, 1, 2.5, 4), small.WeightsFrom(1, 1.1, 1.5, 2));
            var front = Naive.Front([Fold.Sum, Fold.Sum], small.EveryPathTo(small.Targets).Select(fold.Along));

            Naive.AssertSame(
                seed, front, ParetoPaths.Find(small.Graph, fold, small.Sources, small.Targets, SearchBudget.Unlimited));
        }
    }

    /// <summary>A size that each edge multiplies, and a cost of carrying whatever the size is by then.</summary>
    private sealed class Compounding(double[] tolls, double[] factors) : IMonotoneFold
    {
        public int Width => 2;

        public void Start(Span<double> scores) => (scores[0], scores[1]) = (0, 1);

        public void Extend(ReadOnlySpan<double> scores, int edge, Span<double> extended) =>
            (extended[0], extended[1]) = (scores[0] + (tolls[edge] * scores[1]), scores[1] * factors[edge]);

        public double[] Along(int[] edges)
        {
            double[] scores = [0, 1];
            Array.ForEach(edges, edge => Extend(scores, edge, scores));
            return scores;
        }
    }
}

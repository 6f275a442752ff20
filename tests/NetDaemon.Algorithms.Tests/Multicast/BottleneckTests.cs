using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Tests.Multicast;

public sealed class BottleneckTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void Every_algorithm_matches_the_best_of_all_Steiner_and_spanning_trees(double directedShare)
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var small = SmallGraph.Draw(random, random.Next(2, 7), random.Next(11), directedShare);
            var receivers = Enumerable.Range(0, small.Graph.NodeCount).Where(_ => seed % 3 == 0 || random.Next(2) == 0);
            var problem = new BottleneckProblem(small.Graph, small.Weights, 0, [.. receivers]);
            var reachable = problem.Receivers.Intersect(small.ReachableFrom(0)).ToArray();

            var best = small.TreesFrom(0).Where(tree => tree.Nodes.IsSupersetOf(reachable))
                .Min(tree => Heaviest(tree.Edges.Select(edge => small.Weights[edge])));

            Assert.All(Answers(problem), answer => Assert.Equal(best, answer));
            var tree = problem.TreeWithin(best);
            Assert.Equal(
                best, Heaviest(reachable.Select(receiver => PathBottleneck(problem, tree.ParentEdge, receiver))));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.7)]
    public void The_algorithms_agree_on_larger_graphs(double directedShare)
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var nodes = random.Next(50, 3000);
            var (graph, weights) = SmallGraph.Draw(random, nodes, nodes * random.Next(1, 6), directedShare);
            int[] receivers = [.. Enumerable.Range(0, seed % 2 == 0 ? nodes : 20)];

            Assert.Single(Answers(new BottleneckProblem(graph, weights, nodes - 1, receivers)).Distinct());
        }
    }

    [Fact]
    public void One_Georgiadis_tree_holds_the_best_path_to_every_node()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var small = SmallGraph.Draw(new Random(seed), 6, 9, 0.4);
            var problem = new BottleneckProblem(small.Graph, small.Weights, 0, []);
            var trees = small.TreesFrom(0).ToArray();

            var paths = Georgiadis.PathsFrom(small.Graph, new RankedWeights(small.Weights), 0);

            for (var node = 0; node < 6; node++)
            {
                var best = trees.Where(tree => tree.Nodes.Contains(node))
                    .Select(tree => Heaviest(tree.Edges.Select(edge => small.Weights[edge])))
                    .Append(double.PositiveInfinity).Min();
                Assert.Equal(best, paths.Heaviest[node]);
                Assert.Equal(best, PathBottleneck(problem, paths.ParentEdge, node));
            }
        }
    }

    [Theory]
    [InlineData(5.0)]
    [InlineData(double.NegativeInfinity)]
    public void A_long_chain_of_equal_weights_ends(double weight)
    {
        const int Links = 200_000;
        var chain = new Graph(Links + 1, [.. Enumerable.Range(0, Links).Select(node => new Edge(node, node + 1))]);
        var problem = new BottleneckProblem(chain, Arrays.Filled(Links, weight), 0, [Links]);

        Assert.All(Answers(problem), answer => Assert.Equal(weight, answer));
    }

    [Fact]
    public void Ranks_order_weights_that_differ_in_any_bit()
    {
        var random = new Random(1);
        double[] awkward = [double.NegativeInfinity, -1e308, -1, -0.0, 0, double.Epsilon, 1, 1e308];
        var weights = Enumerable.Range(0, 20_000).Select(_ => random.Next(4) switch
        {
            0 => awkward[random.Next(awkward.Length)],
            1 => 1 + (random.Next(5000) * Math.Pow(2, -52)),
            2 => -random.NextDouble(),
            _ => Math.ScaleB(random.NextDouble(), random.Next(-1000, 1000)),
        }).ToArray();

        var ranked = new RankedWeights(weights);

        Assert.Equal(weights.Distinct().Order(), Enumerable.Range(1, ranked.Count - 1).Select(ranked.WeightOf));
        Assert.Equal(weights, ranked.Rank.Select(ranked.WeightOf));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    public void Selection_splits_where_a_sort_would(int cheapPasses)
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var (count, values) = (random.Next(1, 500), 1 << random.Next(12));
            var items = Enumerable.Range(0, count)
                .Select(item =>
                    new Weighted<int>(seed % 5 == 0 ? Math.Min(item, count - item) : random.Next(values), item))
                .ToArray();
            var index = random.Next(count);
            var expected = items.Select(item => item.Weight).Order().ElementAt(index);

            Selection.SplitAt(items.AsSpan(), index, cheapPasses);

            Assert.Equal(expected, items[..(index + 1)].Max(item => item.Weight));
            Assert.Equal(expected, items[index..].Min(item => item.Weight));
            Assert.Equal(count, items.Distinct().Count());
        }
    }

    private static double[] Answers(BottleneckProblem problem) =>
    [
        Georgiadis.Solve(problem),
        DirectedCamerini.Solve(problem),
        GabowTarjan.Solve(problem),
        .. problem.Graph.HasDirectedEdges ? [] : new[] { UndirectedCamerini.Solve(problem) },
    ];

    private static double Heaviest(IEnumerable<double> weights) => weights.Append(double.NegativeInfinity).Max();

    private static double PathBottleneck(BottleneckProblem problem, int[] parentEdge, int node)
    {
        var heaviest = double.NegativeInfinity;
        for (; parentEdge[node] >= 0; node = problem.Graph.Edges[parentEdge[node]].Other(node))
        {
            var edge = problem.Graph.Edges[parentEdge[node]];
            Assert.False(edge.Directed && edge.B != node);
            heaviest = Math.Max(heaviest, problem.Weights[parentEdge[node]]);
        }

        return node == problem.Source ? heaviest : double.PositiveInfinity;
    }
}

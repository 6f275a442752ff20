using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Routing;
using NetDaemon.Algorithms.Routing.Lexicographic;

namespace NetDaemon.Algorithms.Tests.Routing;

public class LexicographicPathsTests
{
    [Fact]
    public void Each_target_gets_the_best_of_all_paths()
    {
        for (var seed = 0; seed < 6000; seed++)
        {
            var small = new SmallCase(seed);
            var criteria = small.AnyCriteria();
            var found = new LexicographicPaths(criteria, SearchBudget.Unlimited)
                .Find(small.Graph, small.Sources, small.Targets).ToLookup(each => each.Target, each => each.Route);
            foreach (var target in small.Targets)
            {
                Naive.AssertSame(seed, Naive.Front(criteria, small.EveryPathTo(target)).Take(1), found[target]);
                foreach (var route in found[target])
                {
                    Assert.Equal(target, small.EndOf(route));
                    Assert.Equal(Naive.Values(criteria, route.Edges), route.Values);
                }
            }
        }
    }

    [Fact]
    public void The_widest_way_to_a_middle_node_need_not_start_the_shortest_widest_path()
    {
        var route = Best([new(0, 1), new(0, 1), new(1, 2)], new(Fold.Min, [10, 5, 5]), new(Fold.Sum, [9, 1, 1]));

        Assert.Equal([5, 2], route.Values);
        Assert.Equal([1, 2], route.Edges);
    }

    [Fact]
    public void Sums_that_differ_on_the_way_and_round_to_the_same_at_the_end_are_a_tie()
    {
        var route = Best(
            [new(0, 1), new(1, 2), new(0, 2), new(2, 3)],
            new(Fold.Sum, [0.1, 0.2, 0.3, 1]),
            new(Fold.Min, [9, 9, 1, 9]));

        Assert.Equal([1.3, 9], route.Values);
    }

    [Fact]
    public void A_full_tie_goes_to_the_edges_that_came_first()
    {
        double[] ones = [1, 1, 1, 1, 1];
        var route = Best(
            [new(0, 1), new(0, 2), new(1, 3), new(2, 3), new(1, 3)], new(Fold.Sum, ones), new(Fold.Min, ones));

        Assert.Equal([0, 2], route.Edges);
    }

    [Fact]
    public void A_long_chain_needs_no_deep_stack()
    {
        Edge[] chain = [.. Enumerable.Range(0, 200_000).Select(node => new Edge(node, node + 1))];
        var ones = Arrays.Filled(chain.Length, 1.0);

        Assert.Equal(
            [1, 200_000, 1], Best(chain, new(Fold.Min, ones), new(Fold.Sum, ones), new(Fold.Max, ones)).Values);
    }

    /// <summary>From the first node to the last.</summary>
    private static Route Best(Edge[] edges, params PathCriterion[] criteria)
    {
        var last = edges.Max(edge => edge.B);
        var paths = new LexicographicPaths(criteria, SearchBudget.Unlimited);
        return paths.Find(new Graph(last + 1, edges), [0], [last]).Single().Route;
    }
}

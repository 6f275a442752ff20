using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Steiner;
using NetDaemon.Testing;

namespace NetDaemon.Algorithms.Tests.Steiner;

public sealed class SteinerTests
{
    private static readonly int Seeds = TestEffort.SeedCount(90);

    private static Effort Unlimited => new(_ => 0);

    [Fact]
    public void On_small_graphs_the_search_finds_the_optimum_and_no_bound_is_above_it()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var problem = SmallProblems.Of(seed, nodes: 5 + (seed % 4), edgeCount: 11);
            var (optimum, search) = (problem.Optimum(), new SteinerSearch(problem, problem.PoorTree()));

            search.Work(new Random(seed), Effort.Of(search.UsualSteps, default));

            problem.Checked(search.Best.Tree);
            Assert.True(Math.Abs(optimum - search.Best.Tree.Weight) < 1e-9, $"seed {seed}");
            Assert.InRange(search.Bound, 0, optimum + 1e-9);
            Assert.InRange(SteinerSearch.LowerBound(problem, default), 0, optimum + 1e-9);
            Assert.InRange(new DualAscent(problem, 0, Effort.Of(40, default), haste: 1).Bound, 0, optimum + 1e-9);
            if (problem is { Delays: null, Graph.HasDirectedEdges: false })
            {
                Assert.InRange(problem.FirstTree().Weight, optimum - 1e-9, (2 * optimum) + 1e-9);
            }
        }
    }

    [Fact]
    public void Every_random_move_leaves_a_valid_tree_or_can_be_undone()
    {
        for (var seed = 0; seed < Seeds / 3; seed++)
        {
            var (problem, random) = (SmallProblems.Of(seed, nodes: 30, edgeCount: 70), new Random(seed));
            var search = new LocalSearch(problem, problem.PoorTree(), Unlimited);
            for (var move = 0; move < 150; move++)
            {
                var (before, edges) = (search.Tree.Now, search.Tree.ToTree().Edges);
                if (!search.TryRandomMove(random, before.Weight + 3))
                {
                    search.Tree.Undo(before);
                    Assert.Equal(edges.Order(), search.Tree.ToTree().Edges.Order());
                }

                search.Tree.Keep();
                Assert.Equal(search.Tree.Nodes.Count, problem.Checked(search.Tree.ToTree()).Count);
                Assert.InRange(search.Tree.Weight, -1e-9, before.Weight + 3);
            }
        }
    }

    [Fact]
    public void After_a_descent_no_key_path_can_be_exchanged_for_a_lighter_path()
    {
        foreach (var seed in Enumerable.Range(0, Seeds).Where(seed => seed % 6 is 2 or 4))
        {
            var problem = SmallProblems.Of(seed, nodes: 60, edgeCount: 110);
            var search = new LocalSearch(problem, problem.PoorTree(), Unlimited);

            search.Descend(looksFar: true);

            var parents = problem.Checked(search.Tree.ToTree());
            foreach (var key in parents.Keys.Where(node => node != 0 && IsKey(node)))
            {
                int[] path = [key, .. WayUp(key).Skip(1).TakeWhile(node => !IsKey(node))];
                int[] below = [.. parents.Keys.Where(node => WayUp(node).Contains(key))];
                var distance = ShortestPaths.From(problem.Graph, problem.Weights, below).Distance;
                Assert.Equal(
                    path.Sum(node => problem.Weights[search.Tree.UplinkOf(node)]),
                    parents.Keys.Except(below).Except(path).Min(node => distance[node]),
                    1e-9);
            }

            bool IsKey(int node) => problem.IsTerminal[node] || parents.Values.Count(parent => parent == node) > 1;

            IEnumerable<int> WayUp(int node) => node < 0 ? [] : WayUp(parents[node]).Prepend(node);
        }
    }

    [Theory]
    [InlineData(new[] { 0, 1 }, 2.1)] // Only inserting node 3 helps.
    [InlineData(new[] { 2, 3, 4 }, 1.4)] // Only eliminating it does.
    public void A_descent_inserts_and_eliminates_a_branching_node(int[] start, double side)
    {
        var graph = new Graph(4, [new(0, 1), new(1, 2), new(0, 3), new(3, 1), new(3, 2)]);
        var spoke = side > 2 ? 1.3 : 1;
        var problem = new SteinerProblem(graph, [side, side, spoke, spoke, spoke], 0, [1, 2]);
        var search = new LocalSearch(problem, problem.TreeOf(start), Unlimited);

        search.Descend(looksFar: false);

        Assert.Equal(Enumerable.Range(0, 5).Except(start), search.Tree.ToTree().Edges.Order());
    }

    [Fact]
    public void A_search_moves_no_more_nodes_than_it_may_and_gains_with_what_it_has()
    {
        var gains = 0;
        for (var seed = 0; seed < Seeds / 3; seed++)
        {
            var (problem, mostMoves) = (SmallProblems.Of(seed, nodes: 40, edgeCount: 90), seed % 4);
            var start = problem.PoorTree();
            var search = new SteinerSearch(problem, start, mostMoves);

            search.Work(new Random(seed), Effort.Of(100_000, default));

            var (before, after) = (problem.Checked(start), problem.Checked(search.Best.Tree));
            Assert.Equal(after.Except(before).Count(node => before.ContainsKey(node.Key)), search.Best.Moves);
            Assert.InRange(search.Best.Moves, 0, mostMoves);
            gains += search.Best.Tree.Weight < start.Weight ? 1 : 0;
        }

        Assert.InRange(gains, Seeds / 5, Seeds);
    }

    [Fact]
    public void A_merge_takes_the_part_that_saves_most_for_its_moves_and_none_that_saves_nothing()
    {
        // Nodes 1 to 4 hang from the root, and the other tree has 2, 3 and 4 under 1.
        var graph = new Graph(5, [new(0, 1), new(0, 2), new(0, 3), new(0, 4), new(1, 2), new(1, 3), new(1, 4)]);
        var problem = new SteinerProblem(graph, [5, 5, 5, 5, 4, 1, 5], 0, [1, 2, 3, 4]);

        Assert.Equal([0, 1, 3, 5], Merged(tree => new TreeMerge(tree, mostMoves: 1)));
        Assert.Equal([0, 3, 4, 5], Merged(tree => new TreeMerge(tree, mostMoves: 9)));
        Assert.Equal([0, 1, 3, 5], Merged(tree => new TreeMerge(tree, mostMoves: 9, movePrice: 2)));
        Assert.Equal([0, 2, 3, 4], Merged(tree => new TreeMerge(tree, 9, mayRelyOn: (_, edge) => edge != 5)));

        IEnumerable<int> Merged(Func<WorkingTree, TreeMerge> merge)
        {
            var tree = new WorkingTree(problem, problem.TreeOf([0, 1, 2, 3]));
            merge(tree).Towards([(1, 0), (2, 4), (3, 5), (4, 6)]);
            return tree.ToTree().Edges.Order();
        }
    }

    [Fact]
    public void A_merge_with_enough_moves_gains_as_much_as_the_other_tree()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var problem = SmallProblems.Of(seed, nodes: 40, edgeCount: 70);
            var (tree, other) = (new WorkingTree(problem, problem.PoorTree()), problem.FirstTree());

            new TreeMerge(tree, int.MaxValue).Towards(problem.UplinksOf(other));

            problem.Checked(tree.ToTree());
            Assert.InRange(tree.Weight, -1e-9, other.Weight + 1e-9);
        }
    }

    [Theory]
    [InlineData(0.3, 0.1, 0.2, true)]
    [InlineData(0.3, 0.1, 0.2000000001, false)]
    [InlineData(0, 0, 0, true)]
    [InlineData(0, 0, 1e-300, false)]
    [InlineData(1e308, 1e308, 1e308, false)]
    public void Delays_add_up_as_they_are_written(double most, double first, double second, bool isWithin)
    {
        var limit = new DelayLimit(most);

        Assert.Equal(isWithin, limit.TicksOf(first) + limit.TicksOf(second) <= limit.Ticks);
    }
}

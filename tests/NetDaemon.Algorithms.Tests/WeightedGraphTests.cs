namespace NetDaemon.Algorithms.Tests;

/// <summary>The public face of the package, against every spanning forest of small graphs.</summary>
public sealed class WeightedGraphTests
{
    private static readonly WeightedGraph Square = new(5, [new(0, 1, 1), new(1, 2, 1), new(2, 3, 1), new(3, 0, 5)]);

    [Fact]
    public void A_capacitated_tree_pays_for_a_second_gate_only_where_it_must()
    {
        var (roomy, tight) = (Square.CapacitatedTree(0, 3), Square.CapacitatedTree(0, 2));
        var heavy = Square.CapacitatedTree(0, 3, demands: [9, 1, 4, 1, 1]);

        Assert.Equal((3, 7, 6), (roomy.Objective, tight.Objective, heavy.Objective));
        Assert.Equal([-1, 0, 1, 2, -1], roomy.Parents);
        Assert.Equal([-1, 0, 1, 3, -1], tight.ParentEdges);
        Assert.Equal([0, 1, 3], Enumerable.Range(0, 5).Where(heavy.Contains));
    }

    [Fact]
    public void The_exact_trees_and_paths_match_the_best_of_all_spanning_trees()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            WeightedEdge[] edges = [.. Enumerable.Range(0, 8).Select(edge => edge % 5 + 1)
                .Select(node => new WeightedEdge(node, random.Next(node), random.Next(6)))];
            var (graph, sources, receivers) =
                (new WeightedGraph(6, edges), new[] { 0, random.Next(6) }, new[] { 5, random.Next(6) });
            var trees = Enumerable.Range(0, 1 << 8).Where(set => int.PopCount(set) == 5)
                .Select(set => edges.Where((_, edge) => (set >> edge & 1) == 1).ToArray())
                .Where(tree => Enumerable.Range(0, 6).All(node => Way(tree, 0, node) is not null)).ToList();

            var (bottleneck, shared) = (graph.BottleneckTree(0, receivers), graph.EccentricityTree(sources, receivers));
            var widest = new WidestPaths(graph);

            Assert.Equal((trees.Min(Heaviest), trees.Min(Heaviest)), (bottleneck.Objective, Heaviest(Of(bottleneck))));
            Assert.Equal((trees.Min(Longest), trees.Min(Longest)), (shared.Objective, Longest(Of(shared))));
            Assert.Equal(trees.Max(tree => Way(tree, 0, 5)!.Min()), widest.Capacity(0, 5));
            Assert.Equal(widest.Capacity(0, 5), Way([.. widest.Path(0, 5)!.Select(edge => edges[edge])], 0, 5)!.Min());

            WeightedEdge[] Of(GraphTree tree) => [.. tree.ParentEdges.Where(edge => edge >= 0).Select(at => edges[at])];
            double Heaviest(WeightedEdge[] tree) => receivers.SelectMany(to => Way(tree, 0, to)!).Max();
            double Longest(WeightedEdge[] tree) => sources.Max(from => receivers.Max(to => Way(tree, from, to)!.Sum()));
        }
    }

    [Fact]
    public void A_node_that_is_cut_off_or_alone_has_a_plain_answer()
    {
        var (widest, lone) = (new WidestPaths(Square), new WeightedGraph(1, []));

        Assert.Equal((null, null), (widest.Capacity(0, 4), widest.Path(0, 4)));
        Assert.Equal((double.PositiveInfinity, 0), (widest.Capacity(2, 2), widest.Path(2, 2)!.Count));
        Assert.False(Square.BottleneckTree(0, [2, 4]).Contains(4));
        Assert.All(
            [lone.BottleneckTree(0, []), lone.EccentricityTree([0], []), lone.CapacitatedTree(0, 1)],
            tree => Assert.Equal((0, -1), (tree.Objective, tree.Parents.Single())));
    }

    [Fact]
    public void Bad_arguments_are_named()
    {
        (string, Action)[] cases =
        [
            ("Edge 0 is (1, 1, 1)", () => _ = new WeightedGraph(2, [new(1, 1, 1)])),
            ("Edge 0 is (0, -1, 1)", () => _ = new WeightedGraph(2, [new(0, -1, 1)])),
            ("Edge 0 is (0, 1, NaN)", () => _ = new WeightedGraph(2, [new(0, 1, double.NaN)])),
            ("receivers", () => Square.BottleneckTree(0, [5])),
            ("capacity", () => Square.CapacitatedTree(0, double.NaN)),
            ("Give 5 demands", () => Square.CapacitatedTree(0, 1, [1])),
            ("at least one source", () => Square.EccentricityTree([], [1])),
            ("No path joins node 4", () => Square.EccentricityTree([0], [4])),
        ];

        Assert.All(cases, bad => Assert.Contains(bad.Item1, Assert.ThrowsAny<ArgumentException>(bad.Item2).Message));
    }

    /// <summary>The weights on a way between two nodes, or null.</summary>
    private static double[]? Way(WeightedEdge[] edges, int from, int to) => from == to
        ? []
        : edges.Where(edge => edge.A == from || edge.B == from)
            .Select(edge => Way([.. edges.Except([edge])], edge.A + edge.B - from, to)?.Append(edge.Weight).ToArray())
            .FirstOrDefault(way => way is not null);
}

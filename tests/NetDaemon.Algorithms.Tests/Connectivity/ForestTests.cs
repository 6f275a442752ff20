using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Tests.Connectivity;

public class ForestTests
{
    [Theory]
    [InlineData(2, 3, 1)]
    [InlineData(12, 14, 12)]
    [InlineData(30, 120, 30)]
    [InlineData(60, 150, 1)]
    [InlineData(150, 500, 3)]
    [InlineData(40, 1500, 40)]
    public void The_dynamic_and_the_frozen_forest_match_brute_force_while_edges_change(int nodes, int ids, int reach)
    {
        var random = new Random(nodes);
        var forest = new DynamicForest(new EdgeTable(0, 0));
        forest.Build();
        var (edges, order) = (new Dictionary<int, RankedEdge>(), 0);
        for (var round = 0; round < 600; round++)
        {
            var changes = Enumerable.Range(0, 1 + random.Next(1 + (ids / 40))).Select(_ => random.Next(ids)).Distinct()
                .Select(id => random.Next(4) switch
                {
                    0 => RankedEdge.Absent(id),
                    1 when edges.TryGetValue(id, out var old) =>
                        old with { Rank = old.Rank with { Capacity = Capacity() } },
                    _ => NewEdge(id, Naive.RandomEdge(random, nodes, reach)),
                }).ToArray();
            var steps = long.MaxValue;
            forest.Apply(changes, ref steps);
            edges = changes.Concat(edges.Values).DistinctBy(edge => edge.Id).Where(edge => edge.Exists)
                .ToDictionary(edge => edge.Id);
            AssertAgreement(forest, nodes, edges, random);
            if (round % 200 == 199)
            {
                forest.Build();
            }
        }

        RankedEdge NewEdge(int id, Edge ends) => new(id, ends.A, ends.B, new Rank(Capacity(), ++order));

        double Capacity() => random.Next(12) is var pick && pick == 11 ? double.PositiveInfinity : pick;
    }

    [Fact]
    public void A_forest_that_runs_out_of_steps_gives_up_and_is_right_after_the_next_build()
    {
        var forest = Ring(100);
        var steps = 1L;
        forest.Apply([RankedEdge.Absent(10), RankedEdge.Absent(20), RankedEdge.Absent(30)], ref steps);
        Assert.False(forest.IsBuilt);
        Assert.Null(forest.Frozen);

        forest.Build();
        Assert.Equal(97, forest.EdgeCount);
        Assert.Null(forest.Capacity(15, 25));
        Assert.Equal(21, forest.Capacity(21, 30));
    }

    [Fact]
    public void A_frozen_forest_stays_fresh_while_only_spare_edges_change()
    {
        var forest = Ring(100);
        var (frozen, steps) = (forest.Frozen, long.MaxValue);
        forest.Apply([RankedEdge.Absent(0), new RankedEdge(100, 5, 50, new Rank(1, 101))], ref steps);
        Assert.Same(frozen, forest.Frozen);

        forest.Apply([RankedEdge.Absent(7)], ref steps);
        Assert.Null(forest.Frozen);
        Assert.Equal(1, forest.Freeze().Capacity(7, 8));
    }

    [Fact]
    public void A_cut_in_a_long_ring_takes_few_steps_and_no_deep_stack()
    {
        const int Nodes = 200_000;
        var forest = Ring(Nodes);
        var steps = 1000L;
        forest.Apply([RankedEdge.Absent(Nodes / 2)], ref steps);
        Assert.InRange(steps, 1, 1000);
        foreach (var paths in new IWidestPaths[] { forest, forest.Freeze() })
        {
            List<int> path = [];
            paths.AppendPath(Nodes / 2, (Nodes / 2) + 1, path);
            Assert.Equal(Enumerable.Range(1, Nodes - 1).Select(back => ((3 * Nodes / 2) - back) % Nodes), path);
            Assert.Equal(0, paths.Capacity(Nodes / 2, (Nodes / 2) + 1));
        }
    }

    [Fact]
    public void A_long_list_of_edges_is_sorted_in_pieces_unless_that_is_cancelled()
    {
        var random = new Random(1);
        var edges = Enumerable.Range(1, 150_000)
            .Select(id => new RankedEdge(id, 0, 1, new(random.Next(50), id)))
            .ToArray();
        var expected = edges.OrderByDescending(edge => edge.Rank.Capacity).ToArray();
        Assert.Throws<OperationCanceledException>(() => RankedEdge.Sort(edges, new CancellationToken(true)));
        RankedEdge.Sort(edges, CancellationToken.None);
        Assert.True(expected.AsSpan().SequenceEqual(edges));
    }

    /// <summary>Edge i leads from node i to the next, with capacity i.</summary>
    private static DynamicForest Ring(int nodes)
    {
        var table = new EdgeTable(nodes, nodes);
        for (var id = 0; id < nodes; id++)
        {
            table.Set(new RankedEdge(id, id, (id + 1) % nodes, new Rank(id, id + 1)));
        }

        var forest = new DynamicForest(table);
        forest.Build();
        return forest;
    }

    private static void AssertAgreement(
        DynamicForest forest, int nodes, Dictionary<int, RankedEdge> edges, Random random)
    {
        var (rebuilt, source) = (new FrozenForest(nodes, edges.Values.ToArray()), random.Next(nodes));
        var widest = Naive.Widest(nodes, edges.Values, source);
        IWidestPaths live = random.Next(4) == 0 ? forest.Freeze() : forest;
        Assert.Equal(Enumerable.Range(0, nodes).Count(node => rebuilt.EdgeAbove(node) >= 0), forest.EdgeCount);
        foreach (var target in Enumerable.Range(0, nodes).Where(node => node != source))
        {
            Assert.Equal((widest[target], widest[target]),
                (rebuilt.Capacity(source, target), live.Capacity(source, target)));
            if (widest[target] is { } capacity)
            {
                // The forest is unique, so a live one takes the very path that a new one takes.
                List<int> path = [], livePath = [];
                rebuilt.AppendPath(source, target, path);
                live.AppendPath(source, target, livePath);
                Assert.True(path.SequenceEqual(livePath));
                Assert.Equal(capacity, path.Min(id => edges[id].Rank.Capacity));
                Assert.Equal(target, path.Aggregate(source, (at, id) =>
                    edges[id].A == at || edges[id].B == at ? edges[id].Other(at) : -1));
            }
        }
    }
}

using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Redundant;
using NetDaemon.Testing;

namespace NetDaemon.Algorithms.Tests.Redundant;

public sealed class RedundantPairTests
{
    private static readonly int Seeds = TestEffort.SeedCount(300);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void A_new_pair_shares_only_what_every_path_passes()
    {
        foreach (var problem in Problems(16, isShortOfRoom: false))
        {
            Assert.Equal((0, 0), NaivePairs.FlawsOf(PairBuilder.Build(new TreePair(problem), Token)));
        }
    }

    [Fact]
    public void The_spanning_trees_are_maximally_redundant_where_edges_are_full_in_one_direction()
    {
        foreach (var drawn in Problems(16, isShortOfRoom: true))
        {
            var problem = new PairProblem(drawn.Graph, drawn.Weights, 0, Enumerable.Range(0, drawn.Graph.NodeCount))
            {
                Room = Array.ConvertAll(drawn.Room!, room => (byte)(room > 0 ? 2 : 0)),
            };
            var pair = new TreePair(problem);
            Array.ForEach(TreePair.Sides, side => pair.Follow(side, node => problem.Dominators.EdgeTo(side, node)));

            Assert.Equal((0, 0), NaivePairs.FlawsOf(pair));
        }
    }

    [Fact]
    public void Where_room_is_short_a_new_pair_fits_and_seldom_has_a_flaw()
    {
        var flawed = Problems(16, isShortOfRoom: true)
            .Count(problem => NaivePairs.FlawsOf(PairBuilder.Build(new TreePair(problem), Token)) != (0, 0));

        Assert.InRange(flawed, 0, Seeds / 30);
    }

    [Fact]
    public void A_new_pair_weighs_little_more_than_the_lightest_of_all()
    {
        var ratios = Problems(6, isShortOfRoom: false).Take(Seeds / 3).Select(problem =>
        {
            var (pair, lightest) = (PairBuilder.Build(new TreePair(problem), Token), NaivePairs.LightestPair(problem));
            return (pair.Weight(0) + pair.Weight(1) + 1e-9) / (lightest + 1e-9);
        }).ToList();

        Assert.InRange(ratios.Min(), 1 - 1e-9, 1 + 1e-9);
        Assert.InRange(ratios.Average(), 1 - 1e-9, 1.005);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Mending_moves_one_tree_at_a_time_until_no_flaw_is_left(bool isShortOfRoom)
    {
        var (flawed, left) = (0, 0);
        foreach (var pair in Problems(24, isShortOfRoom).Select(AtRandom))
        {
            var flaws = Flaws.Of(pair);
            var (missing, excess) = NaivePairs.FlawsOf(pair);
            Assert.Equal((missing, excess > 0), (flaws.Missing, flaws.Excess > 0));

            var (steps, last) = (Mending.Plan(pair, [], Token), pair);
            foreach (var (side, result) in steps)
            {
                Assert.True(result.HasTheTreeOf(last, 1 - side) && result.ServesAllOf(last, side));
                NaivePairs.FlawsOf(last = result);
            }

            Assert.InRange(steps.Count, 0, isShortOfRoom ? 4 : 2);
            Assert.True(steps is [] || Flaws.Of(last).AreFewerThan(flaws));
            (flawed, left) = (flawed + (flaws.AreNone ? 0 : 1), left + (NaivePairs.FlawsOf(last) == (0, 0) ? 0 : 1));
        }

        // Two trees can each hold the room that the other needs, and then neither can go first.
        Assert.InRange(flawed, Seeds / 4, Seeds);
        Assert.InRange(left, 0, isShortOfRoom ? flawed / 8 : 0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_repair_moves_no_working_path_and_serves_whoever_has_a_way(bool isShortOfRoom)
    {
        foreach (var former in Problems(24, isShortOfRoom).Select(AtRandom))
        {
            var (problem, working) = (former.Problem, new TreePair(former.Problem));
            Array.ForEach(TreePair.Sides, side =>
                working.Follow(side, node => (node + side) % 4 == 0 ? -1 : former.EdgeTo(side, node)));

            var pair = PairRepair.Run(working, former, Token);

            NaivePairs.FlawsOf(pair);
            foreach (var side in TreePair.Sides)
            {
                Assert.DoesNotContain(working.Nodes(side), at => working.EdgeTo(side, at) != pair.EdgeTo(side, at));
                var reachable = new Dominators(problem, (edge, to) => pair.Fits(side, edge, to));
                Assert.All(problem.Receivers, node => Assert.Equal(reachable.Reaches(node), pair.Holds(side, node)));
            }
        }
    }

    [Fact]
    public void The_lightest_tree_is_given_up_where_it_leaves_no_way_for_a_second()
    {
        Edge[] edges = [new(0, 1), new(1, 2), new(2, 3), new(0, 2), new(1, 3)];
        var first = new TreePair(new PairProblem(new Graph(4, edges), [1, 1, 1, 5, 5], 0, [3]));
        first.Follow(0, node => node - 1);

        var pair = PairBuilder.Build(first, Token);

        Assert.Equal((6, 6), (pair.Weight(0), pair.Weight(1)));
        Assert.Equal([3], NaivePairs.PathOf(pair, 0, 3).Intersect(NaivePairs.PathOf(pair, 1, 3)));
    }

    private static IEnumerable<PairProblem> Problems(int mostNodes, bool isShortOfRoom) =>
        Enumerable.Range(0, Seeds).Select(seed => NaivePairs.Draw(new Random(seed), mostNodes, isShortOfRoom));

    /// <summary>Two trees that know nothing of each other but the room that each takes.</summary>
    private static TreePair AtRandom(PairProblem problem, int seed)
    {
        var (pair, random) = (new TreePair(problem), new Random(seed));
        foreach (var side in TreePair.Sides)
        {
            var edges = new Dictionary<int, int> { [problem.Source] = -1 };
            var open = new PriorityQueue<int, double>([(problem.Source, 0.0)]);
            while (open.TryDequeue(out var node, out _))
            {
                foreach (var (to, edge) in problem.Graph.ArcsFrom(node))
                {
                    if (pair.Fits(side, edge, to) && edges.TryAdd(to, edge))
                    {
                        open.Enqueue(to, random.NextDouble());
                    }
                }
            }

            pair.Follow(side, node => edges.GetValueOrDefault(node, -1));
        }

        return pair;
    }
}

using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Tests.Connectivity;

public class CutTests
{
    [Fact]
    public void Cut_points_match_failing_each_edge_and_node_in_turn()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var (_, totals, edges) = RandomGraph(seed);
            var cuts = CutPoints.Find(new Graph(totals.Length, edges), 0, totals);
            var all = Naive.Reached(totals, edges);
            Assert.Equal(all, cuts.Reached);

            var behindEdges = edges.Select((_, failed) =>
                (failed, all - Naive.Reached(totals, edges.Where((_, edge) => edge != failed))));
            Assert.Equal(behindEdges.Where(edge => edge.Item2.Nodes > 0), cuts.Bridges.OrderBy(bridge => bridge.Edge));
            for (var node = 1; node < totals.Length; node++)
            {
                var lost = all - Naive.Reached(totals, edges.Where(edge => edge.A != node && edge.B != node));
                Assert.Equal(lost.Nodes > 0 ? lost - totals[node] : default, cuts.BehindNode[node]);
            }
        }
    }

    [Fact]
    public void Every_edge_of_a_long_chain_is_a_bridge()
    {
        const int Nodes = 200_000;
        Edge[] chain = [.. Enumerable.Range(1, Nodes - 1).Select(node => new Edge(node - 1, node))];
        var cuts = CutPoints.Find(new Graph(Nodes, chain), 0, Arrays.Filled(Nodes, new NodeTotals(1, 1)));
        Assert.Equal(Nodes - 1, cuts.Bridges.Count);
        Assert.Equal(Nodes - 2, cuts.BehindNode[1].Nodes);
    }

    [Fact]
    public void Offline_connectivity_matches_a_search_at_each_moment()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var (random, totals, edges) = RandomGraph(seed);
            var moments = random.Next(20);
            var lifetimes = Array.ConvertAll(edges, edge =>
                new EdgeLifetime(edge.A, edge.B, random.Next(moments / 2), random.Next(moments + 1)));
            var expected = Enumerable.Range(0, moments).Select(moment =>
            {
                var present = edges
                    .Where((_, edge) => lifetimes[edge].From <= moment && moment < lifetimes[edge].Until).ToArray();
                var parts = Naive.Labels(totals.Length, present).Distinct().Count();
                return (moment, parts, Naive.Reached(totals, present));
            }).ToArray();

            List<(int, int, NodeTotals)> seen = [];
            var connectivity = new OfflineConnectivity(totals.Length, totals);
            connectivity.Visit(lifetimes, moments, moment =>
                seen.Add((moment, totals.Length - connectivity.Unions, connectivity.TotalsWith(0))));
            Assert.Equal(expected, seen);
        }
    }

    private static (Random Random, NodeTotals[] Totals, Edge[] Edges) RandomGraph(int seed)
    {
        var random = new Random(seed);
        var (nodes, reach) = (random.Next(2, 25), random.Next(1, 25));
        return (
            random,
            [.. Enumerable.Range(0, nodes).Select(_ => new NodeTotals(random.Next(100), 1))],
            [.. Enumerable.Range(0, random.Next(3 * nodes)).Select(_ => Naive.RandomEdge(random, nodes, reach))]);
    }
}

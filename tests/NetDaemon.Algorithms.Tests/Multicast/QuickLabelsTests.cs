using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Tests.Multicast;

public sealed class QuickLabelsTests
{
    [Fact]
    public void Distances_by_buckets_are_those_by_a_heap_bit_for_bit()
    {
        for (var seed = 0; seed < 120; seed++)
        {
            var (graph, weights) = Sample(seed, withDirectedEdges: true);
            int[] sources = seed % 4 == 0 ? [0, 7, 99] : [5];

            Assert.Equal(
                ShortestPaths.From(graph, weights, sources).Distance, Distances.From(graph, weights, sources, default));

            Reached[] starts = [new(3, weights[0]), new(9, weights[1]), new(3, weights[2])];
            Assert.Equal(
                ShortestPaths.Onward(graph, weights, starts, default).Distance,
                Distances.Onward(graph, weights, starts, default));
        }
    }

    [Fact]
    public void Bottlenecks_along_the_row_and_their_hops_are_those_of_a_search()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var (graph, weights) = Sample(seed, withDirectedEdges: false);
            var (order, heaviest) = (new KruskalOrder(graph, weights), new double[graph.NodeCount]);
            order.HeaviestFrom(seed, heaviest);
            var reached = Enumerable.Range(0, 40).Where(node => heaviest[node] < double.PositiveInfinity).ToList();
            var (hops, _) = FewestHops.From(
                graph, [seed], (from, arc) => Math.Max(heaviest[from], weights[arc.Edge]) == heaviest[arc.To]);

            Assert.Equal(Georgiadis.PathsFrom(graph, new RankedWeights(weights), seed).Heaviest, heaviest);
            Assert.Equal(
                reached.ToDictionary(node => node, node => hops[node]), order.HopsFrom(seed, heaviest, reached));
        }
    }

    private static (Graph, double[]) Sample(int seed, bool withDirectedEdges)
    {
        var random = new Random(seed);
        var nodes = random.Next(100, 600);
        var edges = Enumerable.Range(0, random.Next(nodes / 2, 5 * nodes)).Select(_ =>
            new Edge(random.Next(nodes), random.Next(nodes), withDirectedEdges && random.Next(4) == 0)).ToArray();
        return (new Graph(nodes, edges), Array.ConvertAll(edges, _ => (seed % 6) switch
        {
            0 => random.Next(3),
            1 => Math.Exp(20 * random.NextDouble()),
            2 => random.Next(20) == 0 ? 1000 : random.NextDouble(),
            3 => random.Next(50) == 0 ? double.PositiveInfinity : 0,
            _ => random.NextDouble(),
        }));
    }
}

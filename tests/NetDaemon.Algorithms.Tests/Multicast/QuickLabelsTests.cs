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
        }
    }

    [Fact]
    public void Bottlenecks_along_the_row_are_those_of_a_search()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var (graph, weights) = Sample(seed, withDirectedEdges: false);

            Assert.Equal(
                Georgiadis.PathsFrom(graph, new RankedWeights(weights), seed).Heaviest,
                new KruskalOrder(graph, weights).HeaviestFrom(seed));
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

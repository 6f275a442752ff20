using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Multicast;

/// <summary>Seeded graphs, and the engine's networks made of them. Ids are the graph's numbers.</summary>
internal static class Networks
{
    /// <summary>A random tree, which keeps the graph in one piece, and random edges on top.</summary>
    public static Graph RandomGraph(Random random, int nodes, int links) => new(nodes,
    [
        .. Enumerable.Range(0, links).Select(link => link < nodes - 1
            ? new Edge(random.Next(link + 1), link + 1)
            : random.Next(nodes) is var a ? new Edge(a, (a + random.Next(1, nodes)) % nodes) : default),
    ]);

    /// <summary>A square lattice, row by row. Each node links to the next, and to others up to 3 steps away.</summary>
    public static Graph LocalGraph(Random random, int nodes, int links)
    {
        var side = (int)Math.Sqrt(nodes);
        return new Graph(nodes, [.. Enumerable.Range(0, links).Select(link =>
        {
            var (node, turn) = Math.DivRem(link, links / nodes);
            var step = turn == 0 ? 1 : (random.Next(1, 4) * side) + random.Next(-3, 4);
            return new Edge(node, (node + step) % nodes);
        })]);
    }

    public static double[] RandomWeights(Random random, Graph graph) =>
        [.. Enumerable.Range(0, graph.Edges.Length).Select(_ => 1 + (999 * random.NextDouble()))];

    /// <summary>Distinct.</summary>
    public static int[] RandomNodes(Random random, Graph graph, int count) =>
        [.. Enumerable.InfiniteSequence(0, 1).Select(_ => random.Next(graph.NodeCount)).Distinct().Take(count)];

    public static string Id(int number) => $"{number}";

    /// <summary>Each weight is its link's delay, and its capacity unless one is given for all.</summary>
    public static NetworkState Load(Graph graph, double[] weights, double? capacity = null)
    {
        var state = new NetworkEngine(new Network { Name = "bench" }, Limits.None).State;
        var links = graph.Edges.ToArray().Select((edge, number) => new Event
        {
            AddLink = new Link
            {
                Id = Id(number),
                A = Id(edge.A),
                B = Id(edge.B),
                Capacity = capacity ?? weights[number],
                Delay = weights[number],
            },
        });
        var nodes = Enumerable.Range(0, graph.NodeCount).Select(node => Make.Join(Id(node)));
        state.Transact([.. nodes, .. links], Limits.None);
        return state;
    }

    public static Event Fail(int link) => new() { FailLink = new LinkSelector { Id = Id(link) } };

    public static Event Restore(int link) => new() { RestoreLink = new LinkSelector { Id = Id(link) } };
}

using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Tests.Multicast;

/// <summary>A seeded graph with parallel edges, equal weights and zeros, and every tree in it.</summary>
internal sealed record SmallGraph(Graph Graph, double[] Weights)
{
    public static SmallGraph Draw(Random random, int nodes, int edges, double directedShare)
    {
        var ends = Enumerable.Range(0, edges).Select(_ =>
        {
            var a = random.Next(nodes);
            return new Edge(a, (a + random.Next(1, nodes)) % nodes, random.NextDouble() < directedShare);
        });
        var values = new[] { 1, 3, 10, 0 }[random.Next(4)];
        return new SmallGraph(
            new Graph(nodes, [.. ends]),
            [.. Enumerable.Range(0, edges).Select(_ => values > 0 ? random.Next(values) : random.NextDouble())]);
    }

    /// <summary>Every set of edges that is a tree leading away from a root, with the nodes that it holds.</summary>
    public IEnumerable<(int[] Edges, HashSet<int> Nodes)> TreesFrom(int root)
    {
        for (var set = 0; set < 1 << Weights.Length; set++)
        {
            var edges = Enumerable.Range(0, Weights.Length).Where(edge => ((set >> edge) & 1) == 1).ToArray();
            if (edges.Length < Graph.NodeCount
                && Distances(edges, root).Keys is var nodes && nodes.Count == edges.Length + 1)
            {
                yield return (edges, nodes.ToHashSet());
            }
        }
    }

    /// <summary>Along some edges; they are distances where those make a forest.</summary>
    public Dictionary<int, double> Distances(IReadOnlyCollection<int> edges, int root)
    {
        var distances = new Dictionary<int, double> { [root] = 0 };
        for (var stack = new Stack<int>([root]); stack.TryPop(out var node);)
        {
            foreach (var (to, edge) in Graph.ArcsFrom(node))
            {
                if (edges.Contains(edge) && distances.TryAdd(to, distances[node] + Weights[edge]))
                {
                    stack.Push(to);
                }
            }
        }

        return distances;
    }

    public int[] ReachableFrom(int root) => [.. Distances([.. Enumerable.Range(0, Weights.Length)], root).Keys];
}

using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Routing;

namespace NetDaemon.Algorithms.Tests.Routing;

/// <summary>A seeded graph with directed and parallel edges, small enough to try every path.</summary>
internal sealed class SmallCase
{
    private static readonly double[][] Palettes =
    [
        [0, 1, 2, 3],
        [1, 2, 3, 4, 5, 6, 7, 8, 9],
        [0, 0, 0, 1],

        // Sums of these depend on the order of adding.
        [0, 0.1, 0.2, 0.3, 0.7, 1.1],
        [1, 2, double.PositiveInfinity],

        // The large ones swallow the small ones, and overflow.
        [1e-20, 3e-17, 1, 1e16, 1e308],
    ];

    public SmallCase(int seed, int mostNodes = 7)
    {
        Random = new Random(seed);
        var nodes = Random.Next(2, mostNodes + 1);
        Graph = new Graph(nodes, Many(Random.Next(nodes - 1, (2 * nodes) + 3), () =>
        {
            var from = Random.Next(nodes);
            return new Edge(from, (from + Random.Next(1, nodes)) % nodes, Directed: Random.Next(3) == 0);
        }));
        (Sources, Targets) = (SomeNodes(Random.Next(1, 3)), SomeNodes(Random.Next(1, 4)));
    }

    public Random Random { get; }

    public Graph Graph { get; }

    public int[] Sources { get; }

    public int[] Targets { get; }

    public static T[] Many<T>(int count, Func<T> make) => [.. Enumerable.Range(0, count).Select(_ => make())];

    public int[] SomeNodes(int count) => Many(count, () => Random.Next(Graph.NodeCount));

    public double[] WeightsFrom(params double[] palette) => Random.GetItems(palette, Graph.Edges.Length);

    public double[] AnyWeights() => Random.Next(Palettes.Length + 1) is var choice && choice < Palettes.Length
        ? WeightsFrom(Palettes[choice])
        : Many(Graph.Edges.Length, () => 10 * Random.NextDouble());

    public Fold AnyFold() => Random.GetItems([Fold.Sum, Fold.Sum, Fold.Min, Fold.Max], 1)[0];

    public PathCriterion[] AnyCriteria() => Many(Random.Next(1, 5), () => new PathCriterion(AnyFold(), AnyWeights()));

    /// <summary>Every path from a source that passes no node twice.</summary>
    public IEnumerable<(int End, int[] Edges)> EveryPath()
    {
        Stack<(int[] Nodes, int[] Edges)> open = new(Sources.Select(source => (new[] { source }, Array.Empty<int>())));
        while (open.TryPop(out var path))
        {
            yield return (path.Nodes[^1], path.Edges);
            foreach (var arc in Graph.ArcsFrom(path.Nodes[^1]).ToArray().Where(arc => !path.Nodes.Contains(arc.To)))
            {
                open.Push(([.. path.Nodes, arc.To], [.. path.Edges, arc.Edge]));
            }
        }
    }

    public IEnumerable<int[]> EveryPathTo(params int[] targets) =>
        EveryPath().Where(path => targets.Contains(path.End)).Select(path => path.Edges);

    /// <summary>Checks that a route can be walked from a source, and gives the node where it ends.</summary>
    public int EndOf(Route route)
    {
        Assert.Contains(route.Source, Sources);
        return route.Edges.Aggregate(
            route.Source, (node, edge) => Graph.ArcsFrom(node).ToArray().Single(arc => arc.Edge == edge).To);
    }
}

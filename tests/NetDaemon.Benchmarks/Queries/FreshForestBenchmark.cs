using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Testing.Queries;
using static NetDaemon.Benchmarks.Measure;

namespace NetDaemon.Benchmarks.Queries;

internal sealed class FreshForestBenchmark : IBenchmark
{
    private const int Queries = 500_000;
    private const int Searches = 40;

    public string Name => "capacity";

    public string Description => "A capacity query on a fresh forest, against one widest-path search";

    public Task RunAsync()
    {
        Header("Network", "Search", "Query", "Times as fast", "Level by level", "Ancestor jumps");
        foreach (var specimen in new[] { Shape.Random, Shape.Ring }.Select(shape => new Specimen(shape, 100_000)))
        {
            var (graph, forest) = (specimen.ToGraph(), new FrozenForest(specimen.Nodes, specimen.Edges.ToArray()));
            var capacities = Array.ConvertAll(specimen.Edges, edge => edge.Rank.Capacity);
            var paper = new PaperClimbs(forest.Unions, specimen.Nodes);
            var pairs = Enumerable.Range(0, Queries).Select(_ => specimen.AnyTwoNodes()).ToArray();
            var expected = Array.ConvertAll(pairs, pair => paper.LevelByLevel(pair.A, pair.B));
            var times = Medians(
                5,
                () => Each(Searches, (a, b) => Search(graph, capacities, a, b)),
                () => Each(Queries, (a, b) => forest.Capacity(a, b)!.Value),
                () => Each(Queries, paper.LevelByLevel),
                () => Each(Queries, paper.ByJumps));
            Row(
                specimen.Name,
                Show(times[0]),
                Show(times[1]),
                $"{times[0] / times[1]:N0}",
                Show(times[2]),
                Show(times[3]));

            double Each(int count, Func<int, int, double> answer) => Seconds(() =>
            {
                for (var index = 0; index < count; index++)
                {
                    if (answer(pairs[index].A, pairs[index].B) != expected[index])
                    {
                        throw new InvalidOperationException($"The rivals disagree about {pairs[index]}.");
                    }
                }
            }) / count;
        }

        return Task.CompletedTask;
    }

    /// <summary>Dijkstra's search for the widest path, which stops at its target.</summary>
    private static double Search(Graph graph, double[] capacities, int source, int target)
    {
        var widest = new double[graph.NodeCount];
        var queue = new PriorityQueue<int, double>([(source, -(widest[source] = double.PositiveInfinity))]);
        while (queue.TryDequeue(out var node, out var negated) && node != target)
        {
            foreach (var (to, edge) in -negated < widest[node] ? [] : graph.ArcsFrom(node))
            {
                if (Math.Min(widest[node], capacities[edge]) is var through && through > widest[to])
                {
                    queue.Enqueue(to, -(widest[to] = through));
                }
            }
        }

        return widest[target];
    }
}

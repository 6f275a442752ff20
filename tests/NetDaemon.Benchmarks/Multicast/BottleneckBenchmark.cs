using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Benchmarks.Multicast;

internal sealed class BottleneckBenchmark : IBenchmark
{
    private const int LinksPerNode = 5;

    private static readonly (string Name, Func<BottleneckProblem, double> Solve)[] Algorithms =
    [
        ("Georgiadis, ranking included", problem =>
            Georgiadis.PathsFrom(problem.Graph, new RankedWeights(problem.Weights), problem.Source).Heaviest.Max()),
        ("Dijkstra, binary heap", problem =>
            new BinaryHeapDijkstra().PathsFrom(problem.Graph, problem.Weights, problem.Source).Heaviest.Max()),
        ("Camerini, undirected", problem => WithTree(problem, UndirectedCamerini.Solve(problem))),
        ("Camerini, directed", problem => WithTree(problem, DirectedCamerini.Solve(problem))),
        ("Gabow and Tarjan", problem => WithTree(problem, GabowTarjan.Solve(problem))),
    ];

    public string Name => "bottleneck";

    public string Description =>
        "The bottleneck algorithms side by side, spanning seeded graphs with 5 links to a node";

    public Task RunAsync()
    {
        Measure.Header("Links join", "Algorithm", "100,000 links", "1,000,000 links", "Growth");
        Run("near nodes", Networks.LocalGraph);
        Run("any nodes", Networks.RandomGraph);
        return Task.CompletedTask;
    }

    private static void Run(string shape, Func<Random, int, int, Graph> draw)
    {
        BottleneckProblem[] problems = [Problem(draw, 100_000), Problem(draw, 1_000_000)];
        if (problems.Any(problem => Algorithms.Select(algorithm => algorithm.Solve(problem)).Distinct().Count() > 1))
        {
            throw new InvalidOperationException("The algorithms disagree.");
        }

        var times = Measure.Medians(9,
        [
            .. from algorithm in Algorithms
               from problem in problems
               select new Func<double>(() => ProcessorSeconds(() => algorithm.Solve(problem))),
        ]);
        foreach (var (algorithm, pair) in Algorithms.Zip(times.Chunk(2)))
        {
            Measure.Row(
                shape, algorithm.Name, Measure.Show(pair[0]), Measure.Show(pair[1]), $"{pair[1] / pair[0]:0.0}×");
        }
    }

    // A short run fits between a busy machine's interruptions and a long one does not, which would pass for growth.
    private static double ProcessorSeconds(Action work)
    {
        var start = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }

    private static BottleneckProblem Problem(Func<Random, int, int, Graph> draw, int links)
    {
        var random = new Random(1);
        var graph = draw(random, links / LinksPerNode, links);
        int[] everyone = [.. Enumerable.Range(0, graph.NodeCount)];
        return new BottleneckProblem(graph, Networks.RandomWeights(random, graph), 0, everyone);
    }

    private static double WithTree(BottleneckProblem problem, double bottleneck)
    {
        problem.TreeWithin(bottleneck);
        return bottleneck;
    }
}

using NetDaemon.Algorithms.Bottleneck;

namespace NetDaemon.Benchmarks.Multicast;

internal sealed class BottleneckBenchmark : IBenchmark
{
    private const int LinksPerNode = 5;

    private static readonly (string Name, Func<BottleneckProblem, double> Solve)[] Algorithms =
    [
        ("Georgiadis, ranking included", problem =>
            Georgiadis.PathsFrom(problem.Graph, RankedWeights.Of(problem.Weights), problem.Source).Bottleneck.Max()),
        ("Dijkstra, binary heap", problem =>
            new BinaryHeapDijkstra().PathsFrom(problem.Graph, problem.Weights, problem.Source).Bottleneck.Max()),
        ("Camerini, undirected", problem => WithTree(problem, UndirectedCamerini.Solve(problem))),
        ("Camerini, directed", problem => WithTree(problem, DirectedCamerini.Solve(problem))),
        ("Gabow and Tarjan", problem => WithTree(problem, GabowTarjan.Solve(problem))),
    ];

    public string Name => "bottleneck";

    public string Description => "The bottleneck algorithms side by side, spanning random graphs with 5 links to a node";

    public Task RunAsync()
    {
        BottleneckProblem[] problems = [Problem(100_000), Problem(1_000_000)];
        if (problems.Any(problem => Algorithms.Select(algorithm => algorithm.Solve(problem)).Distinct().Count() > 1))
        {
            throw new InvalidOperationException("The algorithms disagree.");
        }

        var times = Measure.Medians(15,
            [.. Algorithms.SelectMany(algorithm => problems.Select(problem => new Action(() => algorithm.Solve(problem))))]);
        Measure.Header("Algorithm", "100,000 links", "1,000,000 links", "Growth");
        foreach (var (algorithm, pair) in Algorithms.Zip(times.Chunk(2)))
        {
            Measure.Row(algorithm.Name, Measure.Show(pair[0]), Measure.Show(pair[1]), $"{pair[1] / pair[0]:0.0}×");
        }

        return Task.CompletedTask;
    }

    private static BottleneckProblem Problem(int links)
    {
        var random = new Random(1);
        var graph = Networks.RandomGraph(random, links / LinksPerNode, links);
        return new BottleneckProblem(graph, Networks.RandomWeights(random, graph), 0, [.. Enumerable.Range(0, graph.NodeCount)]);
    }

    private static double WithTree(BottleneckProblem problem, double bottleneck)
    {
        problem.TreeWithin(bottleneck);
        return bottleneck;
    }
}

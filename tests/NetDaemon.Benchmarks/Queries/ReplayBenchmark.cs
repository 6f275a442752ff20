using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine.Queries;
using NetDaemon.Testing.Queries;
using NetDaemon.V1;
using static NetDaemon.Benchmarks.Measure;

namespace NetDaemon.Benchmarks.Queries;

/// <summary>
/// Kruskal and the replay both start from flat arrays. The whole call also reads the topology, looks up two ids for
/// each step and makes the response's messages.
/// </summary>
internal sealed class ReplayBenchmark : IBenchmark
{
    private const int Failures = 100_000;

    public string Name => "replay";

    public string Description => "A replay of 100,000 link failures, each with a question, against one pass of Kruskal";

    public Task RunAsync()
    {
        Header("Network", "Kruskal", "Replay, sums", "Replay, slowest aggregates", "Whole call, sums");
        foreach (var specimen in new[] { Shape.Random, Shape.Ring }.Select(shape => new Specimen(shape, 100_000)))
        {
            var state = specimen.ToEngine().State;
            var steps = specimen.Edges.OrderBy(_ => specimen.Random.Next()).Take(Failures).Select(edge =>
                new ReplayStep { FailLink = new() { Id = $"l{edge.Id}" }, Ask = $"n{specimen.AnyTwoNodes().A}" });
            var request = new ReplayRequest { Steps = { steps } };
            var replay = new FailureSchedule(request.Steps, state.Topology, CancellationToken.None)
                .Over(Scope.OfNetwork(state.Topology, null, CancellationToken.None));

            var pairs = Enum.GetValues<Fold>().SelectMany(_ => Enum.GetValues<Fold>(), (a, b) => (a, b)).ToArray();
            var trials = Medians(3, Array.ConvertAll(pairs, pair => (Action)(() => replay.Run(pair.a, pair.b))));
            var (component, network) = pairs[Array.IndexOf(trials, trials.Max())];
            var times = Medians(
                9,
                () => Kruskal(specimen),
                () => replay.Run(Fold.Sum, Fold.Sum),
                () => replay.Run(component, network),
                () => ReplayQuery.Answer(request, state, CancellationToken.None));
            var others = times[1..].Select(time => $"{Show(time)} ({time / times[0]:0.0}×)");
            Row([specimen.Name, Show(times[0]), .. others]);
        }

        return Task.CompletedTask;
    }

    private static void Kruskal(Specimen specimen)
    {
        var ends = Array.ConvertAll(specimen.Edges, edge => (edge.A, edge.B));
        Array.Sort(Array.ConvertAll(specimen.Edges, edge => -edge.Rank.Capacity), ends);
        var sets = new UnionFind(specimen.Nodes);
        foreach (var (a, b) in ends)
        {
            sets.Union(a, b);
        }
    }
}

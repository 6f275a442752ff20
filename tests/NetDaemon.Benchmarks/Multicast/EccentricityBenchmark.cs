using NetDaemon.Algorithms.Eccentricity;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine.Model;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Benchmarks.Multicast;

internal sealed class EccentricityBenchmark : IBenchmark
{
    private const int Members = 50;
    private const int Groups = 20;
    private const int Failures = 200;

    public string Name => "eccentricity";

    public string Description => "Minimum eccentricity trees of 50 members on the world backbone";

    public Task RunAsync()
    {
        if (World.Load() is { } world)
        {
            Measure.Header(
                "Sources", "Receivers", "50 searches", "Algorithm", "Whole request", "Ratio",
                "A link fails and returns");
            Run(world, ..Members, ..Members);
            Run(world, ..25, 25..);
            Run(world, ..5, 5..);
        }

        return Task.CompletedTask;
    }

    private static void Run(World world, Range sources, Range receivers)
    {
        var (random, (graph, lengths)) = (new Random(1), world);
        var empty = Networks.Load(graph, lengths);
        var groups = Enumerable.Range(0, Groups).Select(_ => Networks.RandomNodes(random, graph, Members)).ToList();
        var creations = groups.ConvertAll(group =>
            Create(Eccentricity("group", group[sources].Select(Networks.Id), group[receivers].Select(Networks.Id))));
        var flaps = Enumerable.Range(0, Failures).Select(_ => random.Next(lengths.Length))
            .SelectMany(link => new[] { Networks.Fail(link), Networks.Restore(link) }).ToList();
        var live = empty;

        var times = Measure.Medians(5,
            () => groups.ForEach(group => Array.ForEach(group, member => ShortestPaths.From(graph, lengths, [member]))),
            () => groups.ForEach(group =>
                KrummeFragopoulou.Solve(new(graph, lengths, group[sources], group[receivers])).PathsFromCentre()),
            () => creations.ForEach(creation => (live = empty.Fork(_ => false)).Transact([creation], Limits.None)),
            () => flaps.ForEach(change => live.Transact([change], Limits.None)));

        Measure.Row(
            $"{groups[0][sources].Length}", $"{groups[0][receivers].Length}", Measure.Show(times[0] / Groups),
            Measure.Show(times[1] / Groups), Measure.Show(times[2] / Groups), $"{times[2] / times[0]:0.00}×",
            Measure.Show(times[3] / Failures));
    }
}

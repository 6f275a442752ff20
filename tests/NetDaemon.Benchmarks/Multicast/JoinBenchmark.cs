using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Engine.Model;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Benchmarks.Multicast;

internal sealed class JoinBenchmark : IBenchmark
{
    private const int Joins = 1000;

    public string Name => "receivers";

    public string Description => "A receiver joins a Georgiadis tree on 100,000 nodes and 500,000 links";

    public Task RunAsync()
    {
        var random = new Random(1);
        var graph = Networks.RandomGraph(random, 100_000, 500_000);
        var weights = Networks.RandomWeights(random, graph);
        var (empty, negated) = (Networks.Load(graph, weights), Array.ConvertAll(weights, weight => -weight));
        var nodes = Array.ConvertAll(Networks.RandomNodes(random, graph, 21 + Joins), Networks.Id);
        var (create, state) = (Create(Bottleneck("group", nodes[0], nodes[1..21])), empty);
        var joins = Array.ConvertAll(nodes[21..], node => new[] { AddReceivers("group", node) });
        var placements = 0;

        var times = Measure.Medians(9,
            () => (state = empty.Fork(_ => false)).Transact([create], Limits.None),
            () => placements = joins.Sum(join => state.Transact(join, Limits.None).Trees[0].Changes.Count),
            () => Georgiadis.PathsFrom(graph, new RankedWeights(negated), 0));

        var join = times[1] / Joins;
        Measure.Header("Work", "Time", "In joins");
        Measure.Row(
            $"A request that adds a receiver ({placements / (double)Joins:0.0} placements)", Measure.Show(join), "1");
        Measure.Row("The request that creates the tree", Measure.Show(times[0]), $"{times[0] / join:N0}");
        Measure.Row("Georgiadis' algorithm alone", Measure.Show(times[2]), $"{times[2] / join:N0}");
        return Task.CompletedTask;
    }
}

using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Benchmarks.Capacitated;

internal sealed class FirstTreeBenchmark : IBenchmark
{
    public string Name => "first-tree";

    public string Description => "Esau-Williams on a mesh of uniform points, as it grows tenfold";

    public Task RunAsync()
    {
        var small = PlainNetwork.MeshOf(PointSets.Uniform(10_000));
        var large = PlainNetwork.MeshOf(PointSets.Uniform(100_000));
        Measure.Header("Capacity", "10,000 points", "100,000 points", "Ratio");
        foreach (var capacity in new[] { 20, double.PositiveInfinity })
        {
            var rules = new Rules(new(Millionths.FromCapacity(capacity)));
            var times = Measure.Medians(7, () => { small.Build(rules); }, () => { large.Build(rules); });
            Measure.Row($"{capacity}", Measure.Show(times[0]), Measure.Show(times[1]), $"{times[1] / times[0]:0.0}");
        }

        return Task.CompletedTask;
    }
}

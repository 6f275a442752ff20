using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Engine;
using NetDaemon.Engine.Queries;
using NetDaemon.Testing;
using NetDaemon.Testing.Queries;
using NetDaemon.V1;
using static NetDaemon.Benchmarks.Measure;

namespace NetDaemon.Benchmarks.Queries;

/// <summary>
/// The events and queries go through the whole engine, ids and all. The rebuild starts from flat arrays.
/// </summary>
internal sealed class LiveForestBenchmark : IBenchmark
{
    private const int Failures = 5000;

    public string Name => "live-forest";

    public string Description => "Fail a random link, query, restore it, query: against rebuilding the forest";

    public Task RunAsync()
    {
        Header("Network", "Rebuild", "Event and query", "Times as fast", "Event with `report_connectivity`");
        foreach (var shape in new[] { Shape.Random, Shape.Ring, Shape.Grid })
        {
            var specimen = new Specimen(shape, 100_000);
            var engine = specimen.ToEngine();
            var times = Medians(
                5,
                () => Rebuild(specimen),
                () => EachEvent(specimen, engine, withQuery: true),
                () => EachEvent(specimen, engine, withQuery: false));
            Row(specimen.Name, Show(times[0]), Show(times[1]), $"{times[0] / times[1]:N0}", Show(times[2]));
        }

        return Task.CompletedTask;
    }

    private static double Rebuild(Specimen specimen)
    {
        var edges = specimen.Edges.ToArray();
        return Seconds(() => _ = new FrozenForest(specimen.Nodes, edges));
    }

    private static double EachEvent(Specimen specimen, NetworkEngine engine, bool withQuery)
    {
        var turns = Enumerable.Range(0, Failures).Select(_ => specimen.AnyLink())
            .SelectMany(link => new Event[] { new() { FailLink = link }, new() { RestoreLink = link } })
            .Select(change => (Request: RequestOf(change), Query: specimen.AnyQuery()))
            .ToArray();

        // The other rival's events have left this one's forest behind, and its first build is not what is measured.
        Take(RequestOf(Make.RestoreNode("n0")), specimen.AnyQuery());
        return Seconds(() => Array.ForEach(turns, turn => Take(turn.Request, turn.Query))) / turns.Length;

        ApplyRequest RequestOf(Event change) => new() { Events = { change }, ReportConnectivity = !withQuery };

        void Take(ApplyRequest request, CapacityRequest query)
        {
            engine.Apply(request);
            if (withQuery)
            {
                new CapacityCall(query, engine.State).Complete();
            }
        }
    }
}

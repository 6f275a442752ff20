using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.LoadTest.Workloads;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Capacitated;

/// <summary>The events of `compare` in the engine alone. NETD_NODES lists other sizes.</summary>
internal sealed class EngineChurnBenchmark : IBenchmark
{
    private const int EventsInRound = 50_000;

    public string Name => "engine";

    public string Description => "Joins and leaves in the engine, with no socket or disk";

    public Task RunAsync()
    {
        Measure.Header("Nodes", "Processor time for an event alone", "In requests of 100");
        var sizes = Environment.GetEnvironmentVariable("NETD_NODES")?.Split(',').Select(int.Parse);
        foreach (var nodes in sizes ?? [10_000, 100_000, 1_000_000])
        {
            var mesh = MeshChurn.Create(nodes, seed: 1);
            var engine = new NetworkEngine(mesh.Network, Limits.None);
            foreach (var some in mesh.Setup.Chunk(5000))
            {
                engine.State.Transact(some, Limits.None);
            }

            using var events = mesh.Events.GetEnumerator();
            var times = Measure.Medians(5, () => Round(engine, events, 1), () => Round(engine, events, 100));
            Measure.Row([$"{nodes:N0}", .. times.Select(Measure.Show)]);
        }

        return Task.CompletedTask;
    }

    private static double Round(NetworkEngine engine, IEnumerator<Event> events, int batch)
    {
        var requests = Enumerable.Range(0, EventsInRound).Select(_ => events.MoveNext() ? events.Current : null!)
            .Chunk(batch).Select(some => new ApplyRequest { Events = { some } }).ToList();
        var start = Environment.CpuUsage.TotalTime;
        requests.ForEach(request => engine.Apply(request));
        return (Environment.CpuUsage.TotalTime - start).TotalSeconds / EventsInRound;
    }
}

using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.Testing.Queries;
using NetDaemon.V1;
using static NetDaemon.Benchmarks.Measure;

namespace NetDaemon.Benchmarks.Queries;

internal sealed class LongQueryBenchmark : IBenchmark
{
    public string Name => "long-query";

    public string Description =>
        "Events through the socket while a long query runs, on 200,000 nodes and 600,000 links";

    public async Task RunAsync()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        using var asker = new DaemonClient(daemon.Address);
        var specimen = await new Specimen(Shape.Random, 200_000).LoadAsync(daemon.Client);
        var pairs = Enumerable.Range(0, 200_000).Select(_ => specimen.AnyQuery().Pairs[0]).ToArray();
        var steps = pairs[..100_000].Select(pair => new ReplayStep { FailLink = specimen.AnyLink(), Ask = pair.A });
        var many = new CapacityRequest { Network = specimen.Network, Pairs = { pairs } };
        var replay = new ReplayRequest { Network = specimen.Network, Steps = { steps } };
        var clearance = new ClearanceRequest { Network = specimen.Network, Avoid = { "n0" }, Pairs = { pairs[0] } };
        (string, Func<Task>)[] calls =
        [
            ("none", () => Task.Delay(TimeSpan.FromSeconds(2))),
            ("the first capacity query", async () => await asker.Queries.CapacityAsync(specimen.AnyQuery())),
            ("200,000 pairs", async () => await asker.Queries.CapacityAsync(many)),
            ("a new avoid set", async () => await asker.Queries.ClearanceAsync(clearance)),
            ("a replay of 100,000 failures", async () => await asker.Queries.ReplayAsync(replay)),
        ];

        Header("Query", "It takes", "Events meanwhile", "Median event", "Slowest event");
        using var stream = daemon.Client.Networks.Apply(deadline: DaemonClient.Deadline);
        foreach (var (name, call) in calls)
        {
            var (whole, running, events) = (Stopwatch.StartNew(), Task.Run(call), new List<double>());
            do
            {
                var (one, failure) = (Stopwatch.StartNew(), new Event { FailLink = specimen.AnyLink() });
                await stream.RequestStream.WriteAsync(Make.Request(specimen.Network, failure));
                await stream.ResponseStream.MoveNext();
                events.Add(one.Elapsed.TotalSeconds);
            }
            while (!running.IsCompleted);

            await running;
            events.Sort();
            var (median, slowest) = (events[events.Count / 2], events[^1]);
            Row(name, Show(whole.Elapsed.TotalSeconds), $"{events.Count:N0}", Show(median), Show(slowest));
        }
    }
}

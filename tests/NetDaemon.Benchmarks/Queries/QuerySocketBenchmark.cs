using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.Testing.Queries;
using NetDaemon.V1;
using static NetDaemon.Benchmarks.Measure;

namespace NetDaemon.Benchmarks.Queries;

/// <summary>Against a real daemon, with each event on disk before its query is sent.</summary>
internal sealed class QuerySocketBenchmark : IBenchmark
{
    private const int Failures = 300;

    public string Name => "query-socket";

    public string Description => "A failure and a capacity query through the socket, on a small and a large network";

    public async Task RunAsync()
    {
        Header("Shape", "10,000 nodes", "200,000 nodes", "Times as long");
        foreach (var shape in new[] { Shape.Random, Shape.Ring })
        {
            await using var daemon = await DaemonProcess.StartAsync();
            var small = await new Specimen(shape, 10_000).LoadAsync(daemon.Client);
            var large = await new Specimen(shape, 200_000).LoadAsync(daemon.Client);
            var times = Medians(7, () => EachFailure(small, daemon.Client), () => EachFailure(large, daemon.Client));
            Row($"{shape}".ToLowerInvariant(), Show(times[0]), Show(times[1]), $"{times[1] / times[0]:0.0}");
        }
    }

    /// <summary>Each link is restored and asked about again before the next fails, off the clock.</summary>
    private static double EachFailure(Specimen specimen, DaemonClient client)
    {
        using var stream = client.Networks.Apply(deadline: DaemonClient.Deadline);
        return Enumerable.Range(0, Failures).Select(_ => specimen.AnyLink()).Average(link =>
        {
            var seconds = Seconds(() => ApplyAndAskAsync(new Event { FailLink = link }).Wait());
            ApplyAndAskAsync(new Event { RestoreLink = link }).Wait();
            return seconds;
        });

        async Task ApplyAndAskAsync(Event change)
        {
            await stream.RequestStream.WriteAsync(Make.Request(specimen.Network, change));
            await stream.ResponseStream.MoveNext();
            await client.Queries.CapacityAsync(specimen.AnyQuery(), deadline: DaemonClient.Deadline);
        }
    }
}

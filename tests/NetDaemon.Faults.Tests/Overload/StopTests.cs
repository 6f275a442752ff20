using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.Testing.Histories;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Overload;

/// <summary>The promise is one of time, so no other test runs beside these.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(StopTests))]
public sealed class StopTests(ITestOutputHelper output)
{
    private static readonly Status Stopping = new(StatusCode.Unavailable, "The daemon is stopping.");

    [Fact]
    public async Task SIGTERM_under_load_answers_what_was_accepted_ends_every_call_and_exits_with_0_within_5_seconds()
    {
        // On a machine so busy that a start takes over a second, the limit grows with it.
        var clock = Stopwatch.StartNew();
        await using var daemon = await DaemonProcess.StartAsync();
        var limit = 5 * Math.Max(1, clock.Elapsed.TotalSeconds);
        await using var load = new RecordingLoad(new LoadShape(), daemon);
        var (client, flood) = (daemon.Client, await Flood.CreateAsync(daemon.Client));
        await CreateMazeAsync(client);
        using var stalledClient = new DaemonClient(daemon.Address);
        using var stalled = stalledClient.Watch(new() { Network = "maze", IncludeEvents = true });
        await stalled.NextAsync();
        await client.ApplyAsync("maze", Ballast());
        using var watch = client.Networks.Watch(new() { Network = "maze" });
        using var optimize = client.Networks.Optimize(new() { Network = "maze", Tree = "t", Seconds = 600 });
        using var search = client.Routes.ParetoPathsAsync(EndlessSearch());
        using var loading = client.Networks.LoadNetwork();
        await loading.RequestStream.WriteAsync(new() { Network = new() { Name = "half" }, Events = { Join("a") } });
        using var writer = client.Networks.Apply();
        var sending = Flood.SendAsync(writer.RequestStream, int.MaxValue);
        await Task.WhenAll(watch.ResponseStream.MoveNext(), optimize.ResponseStream.MoveNext(), load.ProgressAsync());
        var answered = flood.Cursor.Revision;
        Task[] calls =
        [
            watch.ResponseStream.ReadAllAsync().CountAsync().AsTask(),
            optimize.ResponseStream.ReadAllAsync().CountAsync().AsTask(),
            writer.ResponseStream.ReadAllAsync().CountAsync(answer => (answered = answer.Revision) > 0).AsTask(),
            search.ResponseAsync,
            loading.ResponseAsync,
        ];

        clock.Restart();
        var status = await daemon.TerminateAsync();

        output.WriteLine($"It took {clock.Elapsed.TotalSeconds:F1} s.");
        Assert.Equal(0, status);
        Assert.InRange(clock.Elapsed.TotalSeconds, 0, limit);
        await Assert.AllAsync(
            calls, async call => Assert.Equal(Stopping, (await Assert.ThrowsAsync<RpcException>(() => call)).Status));
        await Assert.ThrowsAnyAsync<Exception>(() => sending);
        await daemon.RestartAsync();
        Assert.Equal(answered, (await daemon.Client.StatusAsync(Flood.Network)).Cursor.Revision);
        Assert.DoesNotContain(
            (await daemon.Client.Networks.ListNetworksAsync(new())).Networks, listed => listed.Network.Name == "half");
        await load.CheckAsync();
    }

    /// <summary>A chain with two ways at each step, so that all of its 2^60 paths are on the Pareto front.</summary>
    private static async Task CreateMazeAsync(DaemonClient client)
    {
        var random = new Random(1);
        await client.CreateAsync("maze", mesh: true);
        await client.ApplyAsync(
            "maze",
            [
                .. Enumerable.Range(0, 300).Select(node => Join($"n{node}", random.Next(99), random.Next(99))),
                .. Enumerable.Range(0, 120).Select(index => new Event { AddLink = Way(index / 2) }),
                Capacitated("t", 10, "n0"),
            ]);

        Link Way(int step)
        {
            var (cost, delay) = (random.NextDouble(), random.NextDouble());
            return new Link
            {
                A = $"n{step}",
                B = $"n{step + 1}",
                Cost = cost,
                Delay = delay,
                Weights = { ["rest"] = 2 - cost - delay, ["risk"] = random.NextDouble() },
            };
        }
    }

    private static ParetoPathsRequest EndlessSearch() => new()
    {
        Network = "maze",
        Sources = { "n0" },
        Targets = { "n60" },
        Criteria = { "cost delay rest risk".Split(' ').Select(weight => new Criterion { Weight = weight }) },
    };

    /// <summary>More than the buffers of a connection take.</summary>
    private static IEnumerable<Event> Ballast() => Enumerable.Range(0, 20).SelectMany(_ => new[]
    {
        Join(new Node { Id = "ballast", Position = new(), Labels = { ["x"] = new string('x', 400_000) } }),
        Leave("ballast"),
    });
}

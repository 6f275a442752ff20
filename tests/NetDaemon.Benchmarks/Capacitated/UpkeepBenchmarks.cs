using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Engine.Trees;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Capacitated;

/// <summary>A mesh of uniform points around its root, in a real daemon, with seeded joins and leaves.</summary>
internal sealed class ChurningMesh(DaemonClient client, int capacity)
{
    public const int EventsASecond = 200;

    private const int Nodes = 1500;

    private readonly Random _random = new(capacity);
    private readonly List<string> _present = [];
    private int _joined;

    public async Task CreateAsync(bool withUpkeep)
    {
        var create = Make.Capacitated("t", capacity, "root");
        create.CreateTree.Upkeep = withUpkeep ? new() { MovesPerMinute = 1_000_000 } : null;
        await client.CreateAsync("n", mesh: true);
        await client.ApplyAsync(
            "n", [Make.Join("root", 50, 50), .. Enumerable.Range(0, Nodes).Select(_ => NextEvent()), create]);
    }

    public async Task DeleteAsync() => await client.Networks.DeleteNetworkAsync(new() { Name = "n" });

    /// <summary>Gives each request when its time has come.</summary>
    public async IAsyncEnumerable<ApplyRequest> RequestsAsync(int seconds)
    {
        var clock = Stopwatch.StartNew();
        for (var sent = 0; sent < seconds * EventsASecond; sent++)
        {
            var early = (1000.0 * sent / EventsASecond) - clock.Elapsed.TotalMilliseconds;
            await Task.Delay((int)Math.Max(early, 0));
            yield return new ApplyRequest { Network = "n", Events = { NextEvent() } };
        }
    }

    public async Task<double> CostOfFreshAsync()
    {
        var cost = (await client.StatusAsync("n")).Trees["t"].Cost;
        var spec = Make.Capacitated("t", capacity, "root").CreateTree;
        using var call = client.Queries.ComputeTree(new() { Network = "n", Spec = spec });
        return cost / (await call.ResponseStream.ReadAllAsync().ToListAsync())[^1].Tree.Summary.Cost;
    }

    private Event NextEvent()
    {
        if (_present.Count <= Nodes)
        {
            _present.Add($"{_joined++}");
            return Make.Join(_present[^1], _random.NextDouble() * 100, _random.NextDouble() * 100);
        }

        var leaving = _present[_random.Next(_present.Count)];
        _present.Remove(leaving);
        return Make.Leave(leaving);
    }
}

internal sealed class UpkeepChurnBenchmark : IBenchmark
{
    private const int Seconds = 30;

    public string Name => "upkeep-churn";

    public string Description => "A tree of 1,500 nodes with upkeep, under 200 joins and leaves a second for 30 s";

    public async Task RunAsync()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        Measure.Header("Capacity", "Cost ÷ cost of a fresh tree, meanwhile", "Ten seconds later", "Moves for an event");
        foreach (var capacity in (int[])[5, 10, 20])
        {
            var mesh = new ChurningMesh(daemon.Client, capacity);
            await mesh.CreateAsync(withUpkeep: true);
            using var watch = daemon.Client.Networks.Watch(new() { Network = "n", IncludeEvents = true });
            var (counting, churning, ratios) = (CountMovesAsync(watch), ChurnAsync(daemon, mesh), new List<double>());
            while (await Task.WhenAny(churning, Task.Delay(1000)) != churning)
            {
                ratios.Add(await mesh.CostOfFreshAsync());
            }

            await churning;
            await Task.Delay(10_000);
            var later = await mesh.CostOfFreshAsync();
            await mesh.DeleteAsync();
            var moves = await counting / (double)(Seconds * ChurningMesh.EventsASecond);
            Measure.Row($"{capacity}", $"{ratios.Average():0.000}", $"{later:0.000}", $"{moves:0.0}");
        }
    }

    private static async Task ChurnAsync(DaemonProcess daemon, ChurningMesh mesh)
    {
        using var call = daemon.Client.Networks.Apply();
        var refused = call.ResponseStream.ReadAllAsync().CountAsync(answer => answer.Rejection is not null);
        await foreach (var request in mesh.RequestsAsync(Seconds))
        {
            await call.RequestStream.WriteAsync(request);
        }

        await call.RequestStream.CompleteAsync();
        if (await refused > 0)
        {
            throw new InvalidOperationException("The daemon rejected a request.");
        }
    }

    /// <summary>All of upkeep's moves, until the network is deleted.</summary>
    private static async Task<int> CountMovesAsync(AsyncServerStreamingCall<WatchResponse> watch)
    {
        var moves = 0;
        try
        {
            await foreach (var response in watch.ResponseStream.ReadAllAsync())
            {
                moves += response.Updates.Sum(update => update.Events.Count == 0 ? Proposal.MovesIn(update.Trees) : 0);
            }
        }
        catch (RpcException ended) when (ended.StatusCode == StatusCode.NotFound)
        {
        }

        return moves;
    }
}

internal sealed class UpkeepLatencyBenchmark : IBenchmark
{
    private const int Rounds = 5;
    private const int Seconds = 6;

    public string Name => "upkeep-delay";

    public string Description => "The time of a lone event under the same churn, with upkeep at work and without";

    public async Task RunAsync()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        List<double>[] times = [[], []];

        // The two take turns, after a round that warms up.
        for (var turn = 0; turn < 2 * (Rounds + 1); turn++)
        {
            var mesh = new ChurningMesh(daemon.Client, capacity: 10);
            await mesh.CreateAsync(withUpkeep: turn % 2 == 1);
            var taken = await TimeAsync(daemon, mesh);
            times[turn % 2].AddRange(turn < 2 ? [] : taken);
            await mesh.DeleteAsync();
        }

        Measure.Header("Upkeep", "Median", "90th percentile", "99th percentile");
        foreach (var (name, taken) in ((string[])["Without", "At work"]).Zip(times))
        {
            taken.Sort();
            Measure.Row([name, .. ((int[])[50, 90, 99]).Select(rank => Measure.Show(taken[taken.Count * rank / 100]))]);
        }
    }

    private static async Task<List<double>> TimeAsync(DaemonProcess daemon, ChurningMesh mesh)
    {
        List<double> times = [];
        using var call = daemon.Client.Networks.Apply();
        await foreach (var request in mesh.RequestsAsync(Seconds))
        {
            var start = Stopwatch.GetTimestamp();
            await call.RequestStream.WriteAsync(request);
            await call.ResponseStream.MoveNext();
            times.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        await call.RequestStream.CompleteAsync();
        return times;
    }
}

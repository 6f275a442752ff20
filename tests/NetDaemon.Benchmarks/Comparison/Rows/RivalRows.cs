using NetDaemon.Benchmarks.Comparison.Rivals;
using NetDaemon.LoadTest.Driving;

namespace NetDaemon.Benchmarks.Comparison.Rows;

/// <summary>The rows in which netd takes turns with the floor or with etcd.</summary>
internal static class RivalRows
{
    private const int Rebuilding = 2;

    /// <summary>Events whose updates may be on their way. A round lasts until all of them are delivered.</summary>
    private const int FanOutWindow = 64;

    public static async Task LatencyAsync(Settings settings)
    {
        await using var netd = await NetdRival.StartAsync(settings, settings.Mesh, subscribers: 1);
        await using var floor = new FloorRival(settings);
        await using var etcd = await EtcdRival.StartAsync(settings, watchers: 1);
        await using var other = await NetdRival.StartOtherAsync(settings, settings.Mesh, subscribers: 1);
        var pace = settings.OneAtATime;
        var rounds = await settings.InTurnsAsync(
            Turn(netd, pace), Turn(floor, pace), Turn(etcd, pace), Turn(other, pace));
        (string Name, Func<Round, double> Of)[] figures = [("median", one => one.Median), ("p99", one => one.P99)];
        foreach (var (name, of) in figures)
        {
            var (measure, ours) = ($"Event to subscriber, one at a time, {name}", rounds[0].Median(of));
            Ratio.Print(measure, ours, "floor's round trip", rounds[1].Median(of), Measure.Show);
            Ratio.Print(measure, ours, "etcd", rounds[2].Median(of), Measure.Show);
            Ratio.Print(measure, ours, NetdRival.Other, rounds[3].Median(of), Measure.Show);
        }
    }

    public static async Task PipelinedAsync(Settings settings)
    {
        var rates = await RatesAsync(settings, settings.Pipelined);
        var measure = $"Pipelined single events, {settings.Window:N0} in flight";
        Ratio.Print(measure, rates[0], "floor", rates[1], Ratio.PerSecond);
        Ratio.Print(measure, rates[0], "etcd", rates[2], Ratio.PerSecond);
        Ratio.Print(measure, rates[0], NetdRival.Other, rates[3], Ratio.PerSecond);
    }

    public static async Task BatchedAsync(Settings settings)
    {
        var rates = await RatesAsync(settings, settings.Batched);
        var measure = $"Events in requests of {settings.Batched.Batch}";
        Ratio.Print(measure, rates[0], "etcd's single puts", rates[2], Ratio.PerSecond);
        Ratio.Print(measure, rates[0], "floor", rates[1], Ratio.PerSecond);
        Ratio.Print(measure, rates[0], NetdRival.Other, rates[3], Ratio.PerSecond);
    }

    /// <summary>A delivery is one event's update reaching one subscriber.</summary>
    public static async Task FanOutAsync(Settings settings)
    {
        await using var netd = await NetdRival.StartAsync(settings, settings.Mesh, settings.Subscribers, Rebuilding);
        await using var etcd = await EtcdRival.StartAsync(settings, settings.Subscribers, Rebuilding);
        var pace = settings.Pipelined with { Window = FanOutWindow };
        var rates = (await settings.InTurnsAsync(Turn(netd, pace), Turn(etcd, pace)))
            .Select(rounds => rounds.Median(round => round.EventsPerSecond * settings.Subscribers)).ToList();
        var measure = $"Deliveries to {settings.Subscribers:N0} subscribers, {FanOutWindow} events in flight";
        Ratio.Print(measure, rates[0], "etcd", rates[1], Ratio.PerSecond);
    }

    /// <summary>The events a second of netd and the floor at a pace, etcd's puts, and the other build's.</summary>
    private static async Task<double[]> RatesAsync(Settings settings, Pace pace)
    {
        await using var netd = await NetdRival.StartAsync(settings, settings.Mesh);
        await using var floor = new FloorRival(settings);
        await using var etcd = await EtcdRival.StartAsync(settings);
        await using var other = await NetdRival.StartOtherAsync(settings, settings.Mesh);
        var all = await settings.InTurnsAsync(
            Turn(netd, pace), Turn(floor, pace), Turn(etcd, settings.Pipelined), Turn(other, pace));
        return Array.ConvertAll(all, rounds => rounds.Median(round => round.EventsPerSecond));
    }

    private static Func<Task<Round>> Turn(Rival? rival, Pace pace) =>
        () => rival?.RunAsync(pace) ?? Task.FromResult(new Round(double.NaN, double.NaN, double.NaN));
}

using System.Diagnostics;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Wire;

namespace NetDaemon.Benchmarks.Comparison.Rivals;

/// <summary>A server in a process of its own, and the one lane of load that it gets.</summary>
internal abstract class Rival(string name, Settings settings) : IAsyncDisposable
{
    private Peers? _peers;
    private double _eventsPerSecond;

    public Rig Rig { get; } = new(settings.Cancellation);

    public Peers Peers => _peers ??= new Peers(() => new Peer(Address));

    protected abstract Uri Address { get; }

    protected abstract int ProcessId { get; }

    /// <summary>Runs one round, whose events are encoded beforehand as far as the last one predicts them.</summary>
    public async Task<Round> RunAsync(Pace pace)
    {
        var expected = pace.Rate * pace.Batch ?? 1.5 * _eventsPerSecond;
        Rig.Lanes[0].Feed.Prepare((long)(expected * pace.Seconds));
        GC.Collect();
        using var server = Process.GetProcessById(ProcessId);
        var (client, served) = (Environment.CpuUsage.TotalTime, server.TotalProcessorTime);
        var stretch = await Rig.RunAsync(pace);
        server.Refresh();
        (client, served) = (Environment.CpuUsage.TotalTime - client, server.TotalProcessorTime - served);
        var (answers, deliveries) = (Rig.Meter.ToAnswer.Take(), Rig.Meter.ToSubscriber.Take());
        var latencies = Rig.Meter.Subscribers > 0 ? deliveries : answers;
        var round = new Round(
            _eventsPerSecond = stretch.EventsPerSecond,
            Latencies.Percentile(latencies, 50),
            Latencies.Percentile(latencies, 99));

        string Each(TimeSpan time) => Measure.Show(time.TotalSeconds / stretch.Events);
        await Console.Error.WriteLineAsync(
            $"  {name,-6}{round.EventsPerSecond,11:N0} events/s, median {Measure.Show(round.Median)}, "
            + $"p99 {Measure.Show(round.P99)}; processor time for an event: client {Each(client)}, "
            + $"server {Each(served)} (process {ProcessId})");
        return round;
    }

    public async ValueTask DisposeAsync()
    {
        await Rig.DisposeAsync();
        Peers.Dispose();
        await StopAsync();
    }

    /// <summary>Gives the rival once it is set up, and stops it if that fails.</summary>
    protected static async Task<T> SetUpAsync<T>(T rival, Func<T, Task> setUp)
        where T : Rival
    {
        try
        {
            await setUp(rival);
            return rival;
        }
        catch
        {
            await rival.DisposeAsync();
            throw;
        }
    }

    protected abstract ValueTask StopAsync();
}

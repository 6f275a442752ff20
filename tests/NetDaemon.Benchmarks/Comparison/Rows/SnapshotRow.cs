using System.Diagnostics;
using NetDaemon.Benchmarks.Comparison.Rivals;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Wire;
using NetDaemon.Storage.Sqlite;
using Period = (long Start, long End);

namespace NetDaemon.Benchmarks.Comparison.Rows;

/// <summary>
/// Event to subscriber in one open loop, which goes on until the daemon has saved a snapshot for each round and then
/// served as many new subscribers. An event belongs to the snapshot during which it was due, or else is usual.
/// </summary>
internal static class SnapshotRow
{
    private const double LongestSeconds = 300;

    /// <summary>The journal is trimmed right after a snapshot takes effect, and that belongs to it.</summary>
    private static readonly long Trimming = Stopwatch.Frequency / 50;

    public static async Task RunAsync(Settings settings)
    {
        await using var netd = await NetdRival.StartAsync(settings, settings.Mesh, subscribers: 1);
        await netd.RunAsync(settings.Pipelined with { Seconds = Math.Max(settings.WarmUp, settings.Seconds) });
        await SubscribeAsync(netd, settings);
        await netd.RunAsync(new Pace { Seconds = settings.Seconds, Rate = settings.Rate });

        // With one subscriber the latencies come in the order of their revisions.
        var firstRevision = (long)netd.Lane.LastRevision + 1;
        List<Period> events = new((int)(settings.Rate * LongestSeconds));
        netd.Rig.Meter.ToSubscriber.Observer = (start, end) => events.Add((start, end));
        using var enough = new CancellationTokenSource();
        List<(long Revision, long Time)> saved = [];
        List<Period> served = [];
        var load = netd.RunAsync(new Pace { Seconds = LongestSeconds, Rate = settings.Rate, Enough = enough.Token });
        var polling = PollAsync(netd, firstRevision, saved, load);
        while (served.Count < settings.Rounds && !load.IsCompleted)
        {
            await Task.Delay(TimeSpan.FromSeconds(1), settings.Cancellation);
            served.AddRange(saved.Count >= settings.Rounds ? [await SubscribeAsync(netd, settings)] : []);
        }

        await enough.CancelAsync();
        await Task.WhenAll(load, polling);
        var saving = saved.ConvertAll(snapshot =>
            (Start: events[(int)(snapshot.Revision - firstRevision)].Start, End: snapshot.Time + Trimming));
        var usual = P99(events.Where(one => !IsIn(saving, one) && !IsIn(served, one)));
        Print("a storage snapshot", saving, events.Where(one => IsIn(saving, one)));
        Print("a new subscriber's snapshot", served, events.Where(one => IsIn(served, one) && !IsIn(saving, one)));

        void Print(string what, List<Period> periods, IEnumerable<Period> during) => Ratio.Print(
            $"p99 to subscriber at {settings.Rate:N0}/s during {what} "
                + $"({periods.Count} of about {Measure.Show(periods.Median(Seconds))})",
            periods.Count > 0 ? P99(during) : throw new InvalidOperationException($"The run did not meet {what}."),
            "usual",
            usual,
            Measure.Show);
    }

    private static double Seconds(Period period) => (double)(period.End - period.Start) / Stopwatch.Frequency;

    private static double P99(IEnumerable<Period> events) => events.Percentile(Seconds, 99);

    private static bool IsIn(List<Period> periods, Period one) =>
        periods.Exists(period => one.Start >= period.Start && one.Start <= period.End);

    /// <summary>Notes when each snapshot takes effect in the database. Its revision says when it began.</summary>
    private static async Task PollAsync(NetdRival netd, long fromRevision, List<(long, long)> saved, Task load)
    {
        using var database = new Database(Path.Combine(netd.Daemon.DataFolder, DataFolder.DatabaseName));
        for (; !load.IsCompleted; await Task.Delay(10))
        {
            if (database.Number("SELECT snapshot_revision FROM networks") is var revision && revision >= fromRevision)
            {
                saved.Add((revision, Stopwatch.GetTimestamp()));
                fromRevision = revision + 1;
            }
        }
    }

    private static async Task<Period> SubscribeAsync(NetdRival netd, Settings settings)
    {
        using var peer = new Peer(netd.Daemon.Address);
        await using var watching = new Rig(settings.Cancellation);
        var (subscriber, start) = (new Subscriber(netd.Lane), Stopwatch.GetTimestamp());
        watching.Keep(ending => subscriber.WatchAsync(peer, ending));
        await watching.WaitAsync(subscriber.Ready, "a snapshot");
        return (start, Stopwatch.GetTimestamp());
    }
}

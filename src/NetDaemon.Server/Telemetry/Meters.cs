using System.Diagnostics;
using System.Diagnostics.Metrics;
using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.Server.Telemetry;

/// <summary>What is counted and timed as it happens, over all networks. Times begin at a Stopwatch timestamp.</summary>
internal static class Meters
{
    public const string Name = "NetDaemon";

    private static readonly Meter Meter = new(Name);

    private static readonly Histogram<double> Calls = Timer("netd.call.duration", "Calls, from start to end");
    private static readonly Histogram<double> Requests =
        Timer("netd.request.duration", "Requests to apply, from being read to being answered");

    private static readonly Histogram<double> Flushes =
        Timer("netd.flush.duration", "Writes of one network's commits to the journal");

    private static readonly Counter<long> Rejections = Counter("netd.rejections", "Rejected requests");
    private static readonly Counter<long> Commits = Counter("netd.commits", "Commits written");
    private static readonly Counter<long> Events = Counter("netd.events", "Events in the commits written");
    private static readonly Counter<long> Failures = Counter("netd.flush.failures", "Writes that the journal failed");
    private static readonly Counter<long> Snapshots = Counter("netd.watch.snapshots", "Snapshots sent to subscribers");
    private static readonly Counter<long> BackgroundFailures =
        Counter("netd.background.failures", "Failures of work that no caller waits for");

    private static readonly Counter<long> UpkeepRevisions =
        Counter("netd.upkeep.revisions", "Revisions made by upkeep");

    private static readonly Counter<long> UpkeepMoves =
        Counter("netd.upkeep.moves", "Working nodes that upkeep gave a new parent");

    public static void CallEnded(string method, StatusCode code, long start) =>
        Calls.Record(SecondsSince(start), new("method", method), new("code", code.ToString()));

    public static void Answered(ApplyResponse response, long start)
    {
        Requests.Record(SecondsSince(start));
        if (response.Rejection is { } rejection)
        {
            Rejections.Add(1, new KeyValuePair<string, object?>("code", ((StatusCode)rejection.Code).ToString()));
        }
    }

    public static void Flushed(int commits, long events, long start)
    {
        Flushes.Record(SecondsSince(start));
        Commits.Add(commits);
        Events.Add(events);
    }

    public static void FlushFailed() => Failures.Add(1);

    public static void BackgroundFailed(string task) =>
        BackgroundFailures.Add(1, new KeyValuePair<string, object?>("task", task));

    public static void UpkeepCommitted(string purpose, int moves)
    {
        var label = new KeyValuePair<string, object?>("purpose", purpose);
        UpkeepRevisions.Add(1, label);
        UpkeepMoves.Add(moves, label);
    }

    /// <param name="lagged">Whether the subscriber had a cursor, which the history no longer reached.</param>
    public static void SnapshotSent(bool lagged) =>
        Snapshots.Add(1, new KeyValuePair<string, object?>("cause", lagged ? "lag" : "new"));

    /// <summary>A counter is exported from its first use, and a rate needs the zero before that.</summary>
    public static void Begin() => Array.ForEach([Commits, Events, Failures], counter => counter.Add(0));

    private static double SecondsSince(long start) => Stopwatch.GetElapsedTime(start).TotalSeconds;

    private static Counter<long> Counter(string name, string what) => Meter.CreateCounter<long>(name, null, what);

    private static Histogram<double> Timer(string name, string what) => Meter.CreateHistogram(
        name, "s", what, null, new InstrumentAdvice<double>
        {
            HistogramBucketBoundaries =
                [0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10],
        });
}

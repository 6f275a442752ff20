using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Running;

namespace NetDaemon.Cli.Commands.Bench;

/// <summary>The flags that say how hard and how long a workload is driven, and who watches.</summary>
internal static class PlanFlags
{
    private const int MostWatches = 1_000_000;

    private static readonly Option<double?> Seconds =
        Flags.Number("--seconds", 0.01, 1e6, "How long to measure [default: 5, or until the events run out]");

    private static readonly Option<long?> Events = Flags.Number("--events", 1L, 1L << 40, "Stop after so many events");

    private static readonly Option<double?> WarmUp = Flags.Number(
        "--warm-up", 0, 1e6, "Seconds of load before measuring [default: 3; 0 with --events or --replay]");

    private static readonly Option<double?> Rate =
        Flags.Number("--rate", 0.01, 1e8, "Open loop: requests a second, with latency from when each was due");

    private static readonly Option<int?> Window =
        Flags.Number("--window", 1, 1_000_000, "Closed loop: requests in flight [default: 256 events' worth]");

    private static readonly Option<int?> Batch =
        Flags.Number("--batch", 1, 100_000, "Events in a request [default: 1]");

    private static readonly Option<int?> Networks =
        Flags.Number("--networks", 1, 100_000, "Copies of the network, which share the load [default: by workload]");

    private static readonly Option<int?> Subscribers =
        Flags.Number("--subscribers", 0, MostWatches, "Timed subscribers of each network [default: by workload]");

    private static readonly Option<int?> Checkers =
        Flags.Number("--checkers", 0, 1000, "Further subscribers of each network that rebuild its trees [default: 1]");

    private static readonly Option<int?> IdleWatches =
        Flags.Number("--idle-watches", 0, MostWatches, "Watches by node of each network that nothing concerns");

    private static readonly Option<double?> Queries =
        Flags.Number("--queries", 0, 1e6, "Capacity queries a second [default: by workload]");

    private static readonly Option<double?> Patience =
        Flags.Number("--patience", 1, 1e6, "Fail once the daemon has been silent for so many seconds [default: 60]");

    public static Option[] All =>
        [Seconds, Events, WarmUp, Rate, Window, Batch, Networks, Subscribers, Checkers, IdleWatches, Queries, Patience];

    public static async Task<Plan> ReadAsync(ParseResult parsed, CancellationToken cancellation)
    {
        parsed.Refuse("with --rate: a loop is either open or closed", parsed.Has(Rate) ? [Window] : []);
        var (workload, batch) = (WorkloadFlags.WorkloadOf(parsed), parsed.GetValue(Batch) ?? 1);
        var runsOut = parsed.Has(Events) || workload == Workload.Replay;
        var pace = new Pace
        {
            Seconds = parsed.GetValue(Seconds) ?? (runsOut ? double.PositiveInfinity : 5),
            MostEvents = parsed.GetValue(Events) ?? long.MaxValue,
            Rate = parsed.GetValue(Rate),
            Window = parsed.GetValue(Window) ?? Math.Max(2, 256 / batch),
            Batch = batch,
        };
        var plan = new Plan(workload.Name, await WorkloadFlags.ScenarioAsync(parsed, cancellation), pace)
        {
            Source = WorkloadFlags.InputsOf(parsed) is [_, ..] files
                ? string.Join(" and ", files.Select(Path.GetFileName))
                : null,
            Seed = WorkloadFlags.SeedOf(parsed),
            WarmUpSeconds = parsed.GetValue(WarmUp) ?? (runsOut ? 0 : 3),
            Networks = parsed.GetValue(Networks) ?? workload.Networks,
            Subscribers = parsed.GetValue(Subscribers) ?? workload.Subscribers,
            Checkers = parsed.GetValue(Checkers) ?? 1,
            IdleWatches = parsed.GetValue(IdleWatches) ?? 0,
            QueriesPerSecond = parsed.GetValue(Queries) ?? workload.Queries,
            Patience = TimeSpan.FromSeconds(parsed.GetValue(Patience) ?? 60),
        };
        var watches = (long)plan.Networks * (plan.Subscribers + plan.Checkers + plan.IdleWatches);
        return watches > MostWatches
            ? throw new UsageException($"That makes {watches} watches over all networks; at most {MostWatches}.")
            : plan is { QueriesPerSecond: > 0, Scenario.Lasting: [] }
            ? throw new UsageException("--queries needs nodes that stay: use queries, flaps, regional or groups.")
            : plan;
    }
}

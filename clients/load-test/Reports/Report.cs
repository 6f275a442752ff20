using System.Text.Json;
using System.Text.Json.Serialization;

namespace NetDaemon.LoadTest.Reports;

/// <summary>The figures of a run that passed its checks. Its JSON is what `--json` prints.</summary>
/// <param name="Unsent">Requests of an open loop that were given up, because the daemon was far behind.</param>
internal sealed record Report(Setting Setting, double Seconds, long Requests, long Events, long Unsent)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web);

    public double EventsPerSecond => Events / Seconds;

    /// <summary>A delivery is one request's update reaching one subscriber.</summary>
    public double DeliveriesPerSecond => Requests * (double)Setting.Subscribers / Seconds;

    public double? MovesPerEvent => Checks.MovesPerEvent;

    public Distribution? EventToAnswer { get; init; }

    public Distribution? EventToSubscriber { get; init; }

    public Distribution? Query { get; init; }

    /// <summary>Known only for the run's own daemon.</summary>
    public Memory? Memory { get; init; }

    public Checks Checks { get; init; } = new(0, 0, 0);

    public IReadOnlyList<Sample> Samples { get; init; } = [];

    public string ToJson() => JsonSerializer.Serialize(this, Json);
}

/// <param name="PeakBytes">Over the daemon's whole life.</param>
internal sealed record Memory(long ResidentBytes, long PeakBytes);

/// <param name="Revisions">Those whose trees were rebuilt and checked, the warm-up's included.</param>
/// <param name="Audits">Checks of a network's trees as a whole.</param>
/// <param name="Relapses">How often a subscriber fell behind the kept history, and got a new snapshot.</param>
internal sealed record Checks(long Revisions, long Audits, long Relapses)
{
    [JsonIgnore]
    public double? MovesPerEvent { get; init; }
}

/// <summary>One interval of a run, which ends so many seconds into it.</summary>
internal sealed record Sample(
    double Seconds,
    double EventsPerSecond,
    Spread? EventToAnswer,
    Spread? EventToSubscriber,
    Spread? Query,
    long? ResidentBytes);

internal sealed record Spread(double P50Ms, double P99Ms);

namespace NetDaemon.LoadTest.Reports;

/// <summary>How a report reads, on a terminal and on a page alike.</summary>
internal static class Words
{
    public static readonly string[] LatencyHeader = ["Latency", "Count", "Median", "p90", "p99", "p99.9", "Highest"];

    public static string Count(long count, string noun, string? plural = null) =>
        $"{count:N0} {(count == 1 ? noun : plural ?? $"{noun}s")}";

    public static string Rate(double perSecond) => perSecond < 100 ? $"{perSecond:0.#}" : $"{perSecond:N0}";

    public static string Megabytes(double bytes) => $"{bytes / 1e6:N0} MB";

    /// <summary>To three digits.</summary>
    public static string Time(double milliseconds) => milliseconds switch
    {
        < 0.9995 => $"{milliseconds * 1000:0} µs",
        < 999.5 => $"{milliseconds:G3} ms",
        _ => $"{milliseconds / 1000:0.##} s",
    };

    public static IEnumerable<(string Name, Distribution Whole, Func<Sample, Spread?> In)> Latencies(Report report)
    {
        (string Name, Distribution? Whole, Func<Sample, Spread?> In)[] all =
        [
            ("Event to answer", report.EventToAnswer, sample => sample.EventToAnswer),
            ("Event to subscriber", report.EventToSubscriber, sample => sample.EventToSubscriber),
            ("Query", report.Query, sample => sample.Query),
        ];
        return all.Where(one => one.Whole is not null).Select(one => (one.Name, one.Whole!, one.In));
    }

    public static IEnumerable<string[]> LatencyRows(Report report) =>
        from latency in Latencies(report)
        let whole = latency.Whole
        let times = new[] { whole.P50Ms, whole.P90Ms, whole.P99Ms, whole.P999Ms, whole.MaxMs }
        select (string[])[latency.Name, $"{whole.Count:N0}", .. times.Select(Time)];

    /// <summary>What was run.</summary>
    public static IEnumerable<(string Name, string Text)> Facts(Setting setting)
    {
        yield return ("Workload", List(
            setting.Workload, setting.Source, setting.Workload == "replay" ? null : $"seed {setting.Seed}"));
        yield return (setting.Networks == 1 ? "Network" : $"{setting.Networks:N0} networks", List(
            Count(setting.Nodes, "node"),
            setting.Links > 0 ? Count(setting.Links, "link") : null,
            Count(setting.Trees, "tree"),
            Count(setting.Subscribers, "subscriber"),
            setting.IdleWatches > 0 ? Count(setting.IdleWatches, "idle watch", "idle watches") : null));
        yield return ("Load", List(
            setting.Rate is { } rate
                ? $"open loop at {Rate(rate)} requests a second"
                : $"closed loop with {Count(setting.Window!.Value, "request")} in flight",
            $"{Count(setting.Batch, "event")} in each",
            setting.QueriesPerSecond > 0 ? $"{Rate(setting.QueriesPerSecond)} queries a second" : null));
        yield return ("Daemon", setting.Server ?? $"its own, on this machine ({setting.Machine})");
    }

    public static string Verdict(Checks checks) => "No gap, repeat or wrong tree in "
        + (checks.Revisions > 0 ? $"{Count(checks.Revisions, "rebuilt revision")} and " : "")
        + $"{Count(checks.Audits, "audit")} of whole trees.";

    /// <summary>What a reader has to know before trusting the figures.</summary>
    public static IEnumerable<string> Warnings(Report report)
    {
        if (report.Setting.Rate is { } rate && (report.Unsent > 0 || report.Requests / report.Seconds < 0.9 * rate))
        {
            yield return $"The daemon took {Rate(report.Requests / report.Seconds)} requests a second, not {Rate(rate)}"
                + (report.Unsent > 0 ? $", and {report.Unsent:N0} were never sent." : ".");
        }

        if (report.Checks.Relapses > 0)
        {
            yield return $"Subscribers fell behind the kept history {Count(report.Checks.Relapses, "time")}, and got a "
                + "snapshot in place of the revisions that they missed.";
        }
    }

    private static string List(params string?[] items) => string.Join(", ", items.OfType<string>());
}

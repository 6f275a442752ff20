namespace NetDaemon.LoadTest.Reports;

/// <summary>The plots of a report.</summary>
internal static class Plots
{
    public static IEnumerable<Plot> Of(Report report)
    {
        // The wait for the last answers should not cost the axis a whole further step.
        var time = Axis.Linear(0.97 * report.Samples[^1].Seconds, seconds => $"{seconds:G4} s");
        Line Over(string name, string style, Func<Sample, double?> value) => new(name, style,
        [
            .. report.Samples.Where(sample => value(sample) is not null)
                .Select(sample => (sample.Seconds, value(sample)!.Value)),
        ]);

        var rate = Over("Events", "s0", sample => sample.EventsPerSecond);
        yield return new("Events answered a second", time, Axis.Linear(Values(rate).Max(), Words.Rate), [rate]);

        if (Over("Memory", "s0", sample => sample.ResidentBytes) is { Points.Count: > 0 } memory)
        {
            var bytes = Axis.Linear(Values(memory).Max(), Words.Megabytes);
            yield return new("The daemon's resident memory", time, bytes, [memory]);
        }

        var latencies = Words.Latencies(report).Index().ToList();
        var curves = latencies.ConvertAll(one => new Line(one.Item.Name, $"s{one.Index}", one.Item.Whole.Curve));
        var nines = (int)Math.Ceiling(Math.Max(1, curves.Max(curve => curve.Points[^1].X)));
        var percentiles = new Axis([.. Enumerable.Range(0, nines + 1).Select(tick => (double)tick)], Percentile);
        yield return new("Latency by percentile", percentiles, Axis.Logarithmic(Values(curves), Words.Time), curves);

        var course = latencies.SelectMany(one => new[]
        {
            Over(one.Item.Name, $"s{one.Index}", sample => one.Item.In(sample)?.P99Ms),
            Over("", $"s{one.Index} dashed", sample => one.Item.In(sample)?.P50Ms),
        }).ToList();
        var times = Axis.Logarithmic(Values(course), Words.Time);
        yield return new("Latency over time: p99, and the median dashed", time, times, course);
    }

    private static IEnumerable<double> Values(params IEnumerable<Line> lines) =>
        lines.SelectMany(line => line.Points).Select(point => point.Y);

    private static string Percentile(double nines) => $"{100 * (1 - Math.Pow(10, -nines)):0.########}%";
}

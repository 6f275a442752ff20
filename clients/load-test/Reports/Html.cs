using System.Xml.Linq;

namespace NetDaemon.LoadTest.Reports;

/// <summary>A report as one page with no script and nothing to fetch. It is built as XML, so text stays text.</summary>
internal static class Html
{
    public static string PageOf(Report report)
    {
        using var style = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream("report.css")!);
        var (setting, title) = (report.Setting, $"netd bench: {report.Setting.Workload}");
        var head = new XElement(
            "head",
            new XElement("meta", new XAttribute("charset", "utf-8")),
            new XElement("meta", new XAttribute("name", "viewport"), new XAttribute("content", "width=device-width")),
            new XElement("title", title),
            new XElement("style", style.ReadToEnd()));
        var body = new XElement(
            "body",
            new XElement("h1", title),
            Of("p", "quiet", $"{setting.Started:yyyy-MM-dd HH:mm zzz} · {Words.Count(report.Events, "event")} in "
                + $"{report.Seconds:0.0} s, after {setting.WarmUpSeconds} s of warming up"),
            new XElement("dl", Words.Facts(setting).SelectMany(fact =>
                new[] { new XElement("dt", fact.Name), new XElement("dd", Printable(fact.Text)) })),
            Of("p", "passed", Words.Verdict(report.Checks)),
            Words.Warnings(report).Select(warning => Of("p", "warning", warning)),
            Of("section", "tiles", Tiles(report).Select(tile =>
                new XElement("p", new XElement("strong", tile.Figure), tile.Name))),
            Of("section", "plots", Plots.Of(report).Select(plot => plot.ToFigure())),
            Of("section", "wide", new XElement(
                "table", Row("th", Words.LatencyHeader), Words.LatencyRows(report).Select(row => Row("td", row)))));
        return $"<!DOCTYPE html>\n{new XElement("html", new XAttribute("lang", "en"), head, body)}\n";
    }

    public static XElement Of(string tag, string style, params object[] content) =>
        new(tag, new XAttribute("class", style), content);

    private static XElement Row(string tag, string[] cells) => new("tr", cells.Select(cell => new XElement(tag, cell)));

    /// <summary>A file's name may hold characters that XML cannot.</summary>
    private static string Printable(string text) => string.Concat(
        text.EnumerateRunes().Select(rune => rune.Value is < ' ' or 0xFFFE or 0xFFFF ? "\uFFFD" : rune.ToString()));

    private static IEnumerable<(string Figure, string Name)> Tiles(Report report)
    {
        yield return (Words.Rate(report.EventsPerSecond), "events a second");
        if (report.Setting.Subscribers > 1)
        {
            yield return (Words.Rate(report.DeliveriesPerSecond), "deliveries a second");
        }

        if ((report.EventToSubscriber ?? report.EventToAnswer) is { } latency)
        {
            var end = report.EventToSubscriber is null ? "answer" : "subscriber";
            yield return (Words.Time(latency.P50Ms), $"median to {end}");
            yield return (Words.Time(latency.P99Ms), $"p99 to {end}");
        }

        if (report.MovesPerEvent is { } moves)
        {
            yield return ($"{moves:0.00}", "moves for an event");
        }

        if (report.Memory is { } memory)
        {
            yield return (Words.Megabytes(memory.PeakBytes), "peak memory");
        }
    }
}

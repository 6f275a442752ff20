using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.LoadTest.Reports;
using NetDaemon.LoadTest.Running;
using NetDaemon.LoadTest.Workloads;

namespace NetDaemon.Cli.Commands.Bench;

/// <summary>Where a run's results go. The files are checked before the run, and written after it.</summary>
internal sealed class BenchOutput
{
    private static readonly Option<string> Page =
        new("--html") { Description = "Write a report with plots, as one page", HelpName = "FILE" };

    private static readonly Option<string> Events =
        new("--record") { Description = "Write the network and the events sent, as JSON Lines", HelpName = "FILE" };

    private readonly bool _isJson;
    private readonly string? _page;
    private readonly string? _recording;

    public BenchOutput(ParseResult parsed, IEnumerable<string> inputs)
    {
        var taken = inputs.Where(input => input.Length > 0).Select(Path.GetFullPath).ToHashSet();
        _isJson = parsed.GetValue(ClientCommand.Json);
        (_page, _recording) = (FileOf(Page, parsed, taken), FileOf(Events, parsed, taken));
    }

    public static Option[] All => [ClientCommand.Json, Page, Events];

    public void Show(Report report)
    {
        Words.Warnings(report).ToList().ForEach(Text.Warn);
        if (_isJson)
        {
            Console.WriteLine(report.ToJson());
        }
        else
        {
            Print(report);
        }

        if (_page is not null)
        {
            File.WriteAllText(_page, Html.PageOf(report));
        }
    }

    /// <summary>The events are made again from their seed, so recording costs the run nothing.</summary>
    public void Record(Scenario scenario, long events, IProgressView view, CancellationToken cancellation)
    {
        if (_recording is not null && events > 0 && !cancellation.IsCancellationRequested)
        {
            view.Step($"Recording {Words.Count(events, "event")}");
            using var file = File.CreateText(_recording);
            Recording.Write(file, scenario, events, cancellation);
        }
    }

    private static string? FileOf(Option<string> option, ParseResult parsed, HashSet<string> taken) =>
        parsed.GetValue(option) is not { } path ? null
        : path is "" or "-" || Directory.Exists(path) ? throw new UsageException($"{option.Name} needs a file's name.")
        : !taken.Add(Path.GetFullPath(path)) ? throw new UsageException($"{option.Name} {path} is already in use here.")
        : Paths.Writable(path);

    private static void Print(Report report)
    {
        List<(string Name, string Text)> facts = [.. Words.Facts(report.Setting)];
        var deliveries = report.Setting.Subscribers > 1 ? $", {Words.Rate(report.DeliveriesPerSecond)} deliveries" : "";
        facts.Add(("Throughput", $"{Words.Rate(report.EventsPerSecond)} events{deliveries} a second "
            + $"({Words.Count(report.Events, "event")} in {report.Seconds:0.0} s)"));
        facts.AddRange(report.MovesPerEvent is { } moves ? [("Moves", $"{moves:0.00} for an event")] : []);
        facts.AddRange(report.Memory is var (now, peak)
            ? [("Memory", $"{Words.Megabytes(now)} resident, {Words.Megabytes(peak)} at the peak")]
            : []);
        facts.Add(("Checks", Words.Verdict(report.Checks)));
        var width = facts.Max(fact => fact.Name.Length);
        Text.PrintLines(facts.Select(fact => $"{fact.Name.PadRight(width)}  {fact.Text}").Append(""));
        Table.Print(Words.LatencyHeader, Words.LatencyRows(report));
    }
}

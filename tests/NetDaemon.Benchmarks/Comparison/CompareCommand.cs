using System.CommandLine;
using NetDaemon.Benchmarks.Comparison.Floor;
using NetDaemon.Benchmarks.Comparison.Rows;
using NetDaemon.Testing;

namespace NetDaemon.Benchmarks.Comparison;

/// <summary>`scripts/bench compare`: the table goes to standard output, and each round to standard error.</summary>
internal static class CompareCommand
{
    public const string Name = "compare";
    public const string Description = "netd against its floor, etcd and another build";

    private static readonly OrderedDictionary<string, Func<Settings, Task>> Rows = new()
    {
        ["latency"] = RivalRows.LatencyAsync,
        ["pipelined"] = RivalRows.PipelinedAsync,
        ["batched"] = RivalRows.BatchedAsync,
        ["fan-out"] = RivalRows.FanOutAsync,
        ["idle"] = IdleRow.RunAsync,
        ["scale"] = SizeRows.ScaleAsync,
        ["memory"] = SizeRows.MemoryAsync,
        ["snapshot"] = SnapshotRow.RunAsync,
        ["restart"] = RestartRow.RunAsync,
        ["preview"] = PreviewRow.RunAsync,
        ["churn"] = SizeRows.ChurnAsync,
    };

    private static readonly Argument<string[]> Chosen =
        new Argument<string[]>("ROW") { Description = "Default: all but churn" }.AcceptOnlyFromAmong([.. Rows.Keys]);

    private static readonly Option<double> Seconds = Flag("--seconds", 2.0, "The length of a round");
    private static readonly Option<double> WarmUp = Flag("--warm-up", 8.0, "Seconds of rounds that do not count");
    private static readonly Option<int> Rounds = Flag("--rounds", 3, "The rounds of each rival that count");
    private static readonly Option<int> Nodes = Flag("--nodes", 100_000, "The usual mesh");
    private static readonly Option<int> Large = Flag("--large", 1_000_000, "The large mesh; the small one is 1% of it");
    private static readonly Option<int> Window = Flag("--window", 1024, "Events in flight, where they go singly");
    private static readonly Option<int> Subscribers = Flag("--subscribers", 1000, "For fan-out");
    private static readonly Option<int> Watches = Flag("--watches", 10_000, "For idle");
    private static readonly Option<int> Rate = Flag("--rate", 5000, "Requests a second, for snapshot and churn");
    private static readonly Option<double> Minutes = Flag("--minutes", 10.0, "For churn");
    private static readonly Option<bool> NoEtcd = new("--no-etcd") { Description = "Leave etcd out" };

    private static readonly Option<FileInfo> Build =
        new Option<FileInfo>("--build") { Description = "The netd.dll of another build, as a further rival" }
            .AcceptExistingOnly();

    public static async Task<int> RunAsync(string[] arguments)
    {
        if (arguments is [FloorServer.Verb, var folder])
        {
            await FloorServer.RunAsync(folder);
            return 0;
        }

        var command = new RootCommand(Description)
        {
            Chosen, Seconds, WarmUp, Rounds, Nodes, Large, Window, Subscribers, Watches, Rate, Minutes, NoEtcd, Build,
        };
        command.SetAction(CompareAsync);
        var patient = new InvocationConfiguration { ProcessTerminationTimeout = TimeSpan.FromSeconds(30) };
        return await command.Parse(arguments).InvokeAsync(patient);
    }

    private static Option<T> Flag<T>(string name, T fallback, string description) =>
        new(name) { Description = description, DefaultValueFactory = _ => fallback };

    private static async Task CompareAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var withEtcd = EtcdProcess.IsInstalled && !parsed.GetValue(NoEtcd);
        var settings = new Settings(
            parsed.GetValue(Seconds), parsed.GetValue(WarmUp), parsed.GetValue(Rounds), parsed.GetValue(Nodes),
            parsed.GetValue(Large), parsed.GetValue(Window), parsed.GetValue(Subscribers), parsed.GetValue(Watches),
            parsed.GetValue(Rate), parsed.GetValue(Minutes), withEtcd, parsed.GetValue(Build)?.FullName, cancellation);
        if (!EtcdProcess.IsInstalled)
        {
            Console.WriteLine($"{EtcdProcess.Missing} Its rows are skipped.\n");
        }

        Ratio.PrintHeader();
        foreach (var row in parsed.GetValue(Chosen) is [_, ..] chosen ? chosen : Rows.Keys.Except(["churn"]))
        {
            await Console.Error.WriteLineAsync($"{DateTime.Now:T} {row}");
            await Rows[row](settings);
        }
    }
}

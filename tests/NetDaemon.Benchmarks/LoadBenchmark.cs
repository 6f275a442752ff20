using System.ComponentModel;
using System.Diagnostics;
using NetDaemon.Testing;

namespace NetDaemon.Benchmarks;

/// <summary>`netd load` into a fresh daemon, both as processes of their own, at two sizes.</summary>
internal sealed class LoadBenchmark : IBenchmark
{
    private const int Large = 1_000_000;

    private static readonly Form[] Forms =
    [
        new("edge list", "", null, "", (a, b, cost) => $"n{a} n{b} {cost}", ""),
        new("CSV", "from,to,cost", null, "", (a, b, cost) => $"n{a},n{b},{cost}", ""),
        new("GML", "graph [", node => $"node [ id {node} ]", "",
            (a, b, cost) => $"edge [ source {a} target {b} cost {cost} ]", "]"),
        new(
            "GraphML", "<graphml><key id='cost'/><graph>", node => $"<node id='{node}'/>", "",
            (a, b, cost) =>
                $"<edge source='{a}' target='{b}'><data key='cost'>{cost}</data></edge>", "</graph></graphml>"),
        new(
            "node-link JSON", "{\"nodes\": [", node => $"{{\"id\": {node}}},", "], \"links\": [",
            (a, b, cost) => $"{{\"source\": {a}, \"target\": {b}, \"cost\": {cost}}},", "]}"),
    ];

    public string Name => "load";

    public string Description => "Loading 100,000 and 1,000,000 links";

    public async Task RunAsync()
    {
        using var folder = new TemporaryFolder();
        Measure.Header("Format", "Elapsed", "Processor time", "Command's memory", "Daemon's memory");
        foreach (var form in Forms)
        {
            var small = await MeasureAsync(form, Large / 10, folder.Path);
            var large = await MeasureAsync(form, Large, folder.Path);
            string Compare(Func<Cost, double> of, string unit) =>
                $"{of(small):0.#} → {of(large):0.#} {unit} ({of(large) / of(small):0.0}×)";
            Measure.Row(
                form.Name,
                Compare(cost => cost.Elapsed.TotalSeconds, "s"),
                Compare(cost => (cost.Command.Processor + cost.Daemon.Processor).TotalSeconds, "s"),
                Compare(cost => cost.Command.PeakBytes >> 20, "MiB"),
                Compare(cost => cost.Daemon.PeakBytes >> 20, "MiB"));
        }
    }

    private static async Task<Cost> MeasureAsync(Form form, int links, string folder)
    {
        var file = Path.Combine(folder, "network");
        await File.WriteAllLinesAsync(file, form.Lines(links));
        using var data = new TemporaryFolder();
        using var daemon = Netd.Start("serve", "--data", data.Path, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0");
        try
        {
            var greeting = await daemon.StandardError.ReadLineAsync() ?? "";
            var address = greeting.Split(' ', ',').First(word => word.StartsWith("http:", StringComparison.Ordinal));
            var (clock, startUp, command) = (Stopwatch.StartNew(), daemon.TotalProcessorTime, default(Usage));
            using var load = Netd.Start("load", file, "--network", "n", "--server", address);
            while (!load.WaitForExit(20))
            {
                command = UsageOf(load) ?? command;
            }

            var (elapsed, served) = (clock.Elapsed, UsageOf(daemon)!.Value);
            using var client = new DaemonClient(new Uri(address));
            return load.ExitCode == 0 && (await client.StatusAsync("n")).Links == links
                ? new Cost(elapsed, command, served with { Processor = served.Processor - startUp })
                : throw new InvalidOperationException($"The load failed: {await load.StandardError.ReadToEndAsync()}");
        }
        finally
        {
            daemon.Kill();
            await daemon.WaitForExitAsync();
        }
    }

    /// <summary>Null for a process that has just ended.</summary>
    private static Usage? UsageOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64 is > 0 and var peak ? new Usage(process.TotalProcessorTime, peak) : null;
        }
        catch (Exception error) when (error is InvalidOperationException or Win32Exception)
        {
            return null;
        }
    }

    private readonly record struct Usage(TimeSpan Processor, long PeakBytes);

    private sealed record Cost(TimeSpan Elapsed, Usage Command, Usage Daemon);

    private sealed record Form(
        string Name, string Start, Func<int, string>? Node, string Middle, Func<int, int, int, string> Link, string End)
    {
        /// <summary>A random network with five links for each node, no two of them with the same cost.</summary>
        public IEnumerable<string> Lines(int links)
        {
            var (nodes, random) = (links / 5, new Random(1));
            return (Node is null ? [] : Enumerable.Range(0, nodes).Select(Node)).Prepend(Start).Append(Middle)
                .Concat(Enumerable.Range(0, links)
                    .Select(link => Link(link % nodes, (link + random.Next(1, nodes)) % nodes, link)))
                .Append(End);
        }
    }
}

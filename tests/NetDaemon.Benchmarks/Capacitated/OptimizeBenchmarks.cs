using System.Diagnostics;
using System.Globalization;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Capacitated;

/// <summary>`Optimize` on public instances, loaded by `netd load` into a real daemon.</summary>
internal abstract class OptimizeBenchmark : IBenchmark
{
    public abstract string Name { get; }

    public abstract string Description { get; }

    protected abstract string[] Files { get; }

    public async Task RunAsync()
    {
        if (Array.Find(Files, file => Checkout.PublicData(file) is null) is { } absent)
        {
            Console.WriteLine(Checkout.Absent(absent));
            return;
        }

        await using var daemon = await DaemonProcess.StartAsync();
        await RunAsync(daemon);
    }

    protected abstract Task RunAsync(DaemonProcess daemon);

    /// <summary>The result, and how long after its time the call ended.</summary>
    protected static async Task<(OptimizeResponse Result, double Late)> OptimizeAsync(
        DaemonProcess daemon, string[] load, Func<List<string>, string> rootAmong, double capacity, double seconds)
    {
        await Netd.RunAsync(["load", .. load, "--network", "n", "--server", daemon.Address.ToString()]);
        using var subscriber = daemon.Client.Watch(new() { Network = "n", IncludeEvents = true });
        var nodes = (await subscriber.NextAsync()).Events.Select(change => change.Join?.Node.Id)
            .OfType<string>()
            .ToList();
        await daemon.Client.ApplyAsync("n", Make.Capacitated("measured", capacity, rootAmong(nodes)));
        var clock = Stopwatch.StartNew();
        var reports = await daemon.Client.OptimizeAsync(new() { Network = "n", Tree = "measured", Seconds = seconds });
        var result = reports[^1];
        var late = clock.Elapsed.TotalSeconds - seconds;
        await daemon.Client.Networks.DeleteNetworkAsync(new() { Name = "n" });
        return (result, late);
    }

    /// <summary>
    /// J. E. Beasley's OR-Library, against the best known costs of Ruiz, Albareda-Sambola, Fernández and Resende
    /// (2015).
    /// </summary>
    protected static async Task OrLibraryAsync(DaemonProcess daemon, double seconds, params string[] families)
    {
        var known = File.ReadLines(Checkout.PublicData("orlib/best-known.csv")!)
            .Select(line => line.Split(','))
            .ToList();
        Measure.Header("Instances", "Esau-Williams", "Optimize", "Its worst", "Bound", "Latest end");
        foreach (var family in families)
        {
            List<(double First, double Best, double Bound, double Late)> runs = [];
            foreach (var row in known.Where(row => row[0].StartsWith(family, StringComparison.Ordinal)))
            {
                var file = Checkout.PublicData(family[0] == 'c' ? "orlib/capmst2.txt" : "orlib/capmst1.txt")!;
                var capacity = double.Parse(row[1], CultureInfo.InvariantCulture);
                var best = double.Parse(row[2], CultureInfo.InvariantCulture);
                var (result, late) =
                    await OptimizeAsync(daemon, [file, "--instance", row[0]], nodes => nodes[^1], capacity, seconds);
                runs.Add((result.InitialCost / best, result.BestCost / best, result.LowerBound / best, late));
            }

            Measure.Row(
                $"{family} ({runs.Count})",
                Gap(runs.Average(run => run.First)),
                Gap(runs.Average(run => run.Best)),
                Gap(runs.Max(run => run.Best)),
                Gap(runs.Average(run => run.Bound)),
                $"{runs.Max(run => run.Late):+0.00;-0.00} s");
        }
    }

    protected static string Gap(double ratio) => $"{ratio - 1:+0.00%;-0.00%;0%}";
}

internal sealed class OrLibraryBenchmark : OptimizeBenchmark
{
    public override string Name => "orlib";

    public override string Description => "Five seconds of Optimize on OR-Library, against the best known costs";

    protected override string[] Files => ["orlib/best-known.csv", "orlib/capmst1.txt", "orlib/capmst2.txt"];

    protected override Task RunAsync(DaemonProcess daemon) =>
        OrLibraryAsync(daemon, 5, "tc80", "te80", "cm50", "cm100");
}

internal sealed class LargeOrLibraryBenchmark : OptimizeBenchmark
{
    public override string Name => "cm200";

    public override string Description =>
        "Sixty seconds of Optimize on OR-Library's cm200, against the best known costs";

    protected override string[] Files => ["orlib/best-known.csv", "orlib/capmst2.txt"];

    protected override Task RunAsync(DaemonProcess daemon) => OrLibraryAsync(daemon, 60, "cm200");
}

internal sealed class LargeMeshBenchmark : OptimizeBenchmark
{
    public override string Name => "regions";

    public override string Description => "Sixty seconds of Optimize on large meshes, against Esau-Williams";

    protected override string[] Files => ["cvrplib/Leuven1.vrp", "tsplib/usa13509.tsp"];

    protected override async Task RunAsync(DaemonProcess daemon)
    {
        Measure.Header("Instance", "Capacity", "Optimize", "Bound", "End");
        foreach (var (file, capacity) in Files.Zip([25, 20]))
        {
            var (result, late) =
                await OptimizeAsync(daemon, [Checkout.PublicData(file)!], nodes => nodes[0], capacity, 60);
            Measure.Row(
                file,
                $"{capacity}",
                Gap(result.BestCost / result.InitialCost),
                Gap(result.LowerBound / result.InitialCost),
                $"{late:+0.00;-0.00} s");
        }
    }
}

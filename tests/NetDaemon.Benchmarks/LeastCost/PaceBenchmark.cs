using System.Diagnostics;
using System.Globalization;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.LeastCost;

/// <summary>Least-cost trees on the instances of PACE 2018 (Bonnet and Sikora), in a real daemon.</summary>
internal class PaceBenchmark : IBenchmark
{
    private const string BestKnown = "pace/best-known.csv";

    public virtual string Name => "pace";

    public string Description => $"Least-cost trees on PACE 2018: new, and after {Seconds} s of Optimize";

    protected virtual double Seconds => 5;

    public async Task RunAsync()
    {
        if (Checkout.PublicData(BestKnown) is not { } list)
        {
            Console.WriteLine(Checkout.Absent(BestKnown));
            return;
        }

        await using var daemon = await DaemonProcess.StartAsync();
        Measure.Header("Instance", "Terminals", "New tree", "Its time", "After Optimize", "Lower bound");
        List<Result> results = [];
        foreach (var row in File.ReadLines(list).Skip(1).Select(line => line.Split(',')))
        {
            results.Add(await SolveAsync(daemon, row[0], double.Parse(row[5], CultureInfo.InvariantCulture)));
            Show(row[0], row[3], pick => pick(results[^1]));
        }

        Show("Mean", "", results.Average);
        Show("Largest", "", results.Max);
    }

    private static void Show(string name, string terminals, Func<Func<Result, double>, double> of) => Measure.Row(
        name,
        terminals,
        $"{of(result => result.New):0.000%}",
        Measure.Show(of(result => result.Seconds)),
        $"{of(result => result.Optimized):0.000%}",
        $"{of(result => result.Bound):0.00%}");

    private async Task<Result> SolveAsync(DaemonProcess daemon, string file, double best)
    {
        var nodes = await Loaded.NodesAsync(daemon, $"pace/{file}");
        var terminals = nodes.FindAll(node => node.Labels.ContainsKey("role")).ConvertAll(node => node.Id);
        var clock = Stopwatch.StartNew();
        await daemon.Client.ApplyAsync(
            Loaded.Network, MakeMulticast.Create(MakeMulticast.LeastCost("t", terminals[0], terminals[1..])));
        var seconds = clock.Elapsed.TotalSeconds;
        var request = new OptimizeRequest { Network = Loaded.Network, Tree = "t", Seconds = Seconds };
        var last = (await daemon.Client.OptimizeAsync(request))[^1];
        await daemon.Client.Networks.DeleteNetworkAsync(new() { Name = Loaded.Network });
        return new Result(Above(last.InitialCost), seconds, Above(last.BestCost), Above(last.LowerBound));

        double Above(double weight) => (weight / best) - 1;
    }

    /// <summary>Each but the time is a share above the best known weight.</summary>
    private sealed record Result(double New, double Seconds, double Optimized, double Bound);
}

internal sealed class ShortPaceBenchmark : PaceBenchmark
{
    public override string Name => "pace-short";

    protected override double Seconds => 1;
}

using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Benchmarks.LeastCost;

/// <summary>
/// A least-cost tree with the upkeep of --heal, and one without, against a fresh tree after 1,000 random joins and
/// leaves. The changes come as fast as a real daemon takes them, and the trees are read once upkeep has paused.
/// </summary>
internal class MembershipBenchmark : IBenchmark
{
    private const int Changes = 1000;
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(4);

    public virtual string Name => "membership";

    public string Description => "Least-cost trees after 1,000 changes of membership, against fresh ones";

    protected virtual int Seeds => 4;

    public async Task RunAsync()
    {
        (string File, int Receivers)[] cases =
        [
            ("topohub/1221.json", 15), ("topohub/europe.json", 50),
            ("topohub/world.json", 20), ("topohub/world.json", 200),
        ];
        if (Array.Find(cases, one => Checkout.PublicData(one.File) is null).File is { } absent)
        {
            Console.WriteLine(Checkout.Absent(absent));
            return;
        }

        await using var daemon = await DaemonProcess.StartAsync();
        Measure.Header("Network", "Receivers", "No upkeep ÷ fresh", "Upkeep ÷ fresh", "Its worst", "Last move after");
        foreach (var (file, receivers) in cases)
        {
            List<(double Plain, double Kept, double Seconds)> runs = [];
            for (var seed = 0; seed < Seeds; seed++)
            {
                runs.Add(await RunAsync(daemon, file, receivers, new Random(seed)));
            }

            Measure.Row(
                file,
                $"{receivers}",
                $"{runs.Average(run => run.Plain):F3}",
                $"{runs.Average(run => run.Kept):F3}",
                $"{runs.Max(run => run.Kept):F3}",
                $"{runs.Max(run => run.Seconds):F1} s");
        }
    }

    private static async Task<(double, double, double)> RunAsync(
        DaemonProcess daemon, string file, int size, Random random)
    {
        string[] nodes = [.. (await Loaded.NodesAsync(daemon, file)).Select(node => node.Id)];
        random.Shuffle(nodes);
        var (client, members, others) = (daemon.Client, nodes[1..(size + 1)].ToList(), nodes[(size + 1)..].ToList());
        var upkeep = new Upkeep { Revert = true, MovesPerMinute = 600 };
        await client.ApplyAsync(Loaded.Network, Create(Spec("plain")), Create(new(Spec("kept")) { Upkeep = upkeep }));
        for (var change = 0; change < Changes; change++)
        {
            var (from, to) = change % 2 == 0 ? (others, members) : (members, others);
            var node = from[random.Next(from.Count)];
            from.Remove(node);
            to.Add(node);
            await client.ApplyAsync(Loaded.Network, Change("plain"), Change("kept"));

            Event Change(string tree) => to == members ? AddReceivers(tree, node) : RemoveReceivers(tree, node);
        }

        var seconds = await UntilQuietAsync(client);
        var trees = (await client.SnapshotAsync(Loaded.Network)).Trees;
        using var computing = client.Queries.ComputeTree(new() { Network = Loaded.Network, Spec = Spec("") });
        var fresh = (await computing.ResponseStream.ReadAllAsync().ToListAsync())[^1].Tree.Summary.Objective;
        await client.Networks.DeleteNetworkAsync(new() { Name = Loaded.Network });
        return (trees["plain"].Summary.Objective / fresh, trees["kept"].Summary.Objective / fresh, seconds);

        TreeSpec Spec(string name) => MakeMulticast.LeastCost(name, nodes[0], members);
    }

    /// <summary>Gives the seconds until the last revision.</summary>
    private static async Task<double> UntilQuietAsync(DaemonClient client)
    {
        var (clock, changedAt, revision) = (Stopwatch.StartNew(), TimeSpan.Zero, 0ul);
        while (clock.Elapsed < changedAt + Pause)
        {
            var now = (await client.StatusAsync(Loaded.Network)).Cursor.Revision;
            (changedAt, revision) = (now == revision ? changedAt : clock.Elapsed, now);
            await Task.Delay(100);
        }

        return changedAt.TotalSeconds;
    }
}

internal sealed class ShortMembershipBenchmark : MembershipBenchmark
{
    public override string Name => "membership-short";

    protected override int Seeds => 1;
}

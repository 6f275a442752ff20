using System.Diagnostics;
using NetDaemon.Testing;
using NetDaemon.Testing.Histories;

namespace NetDaemon.Cluster.Tests;

/// <summary>`scripts/soak cluster`: faults in a random order, under a load that keeps snapshots going.</summary>
[Collection(nameof(SoakTests))]
public sealed class SoakTests
{
    private const int RoundsForEachCluster = 20;

    [Fact(Explicit = true)]
    public async Task Random_faults_break_no_guarantee()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        var rounds = TestEffort.Rounds(100);
        var shape = new LoadShape { Networks = ["a", "b", "c"], BallastBytes = 2000 };
        var random = new Random(1);

        // The histories are checked in memory, so each stays short.
        foreach (var some in Enumerable.Range(1, rounds).Chunk(RoundsForEachCluster))
        {
            // By default etcd would hold this whole load in memory, and replay it at each restart.
            var etcd = await EtcdProcess.StartAsync(members: 3, "--snapshot-count", "10000");
            await using var cluster = await DaemonCluster.StartAsync(etcd, daemons: 3, proxied: true);
            await using var load = new RecordingLoad(shape, cluster.Daemons);
            foreach (var round in some)
            {
                var clock = Stopwatch.StartNew();
                var faults = new Faults(cluster, load, shape.Networks[round % shape.Networks.Count]);
                var fault = random.GetItems<Func<Task>>([.. faults.All, .. faults.Rarer], 1)[0];
                await faults.RunAsync(fault);
                await Console.Error.WriteLineAsync(
                    $"{round}: {fault.Method.Name} in {clock.Elapsed.TotalSeconds:0.0} s; {load.Answered} answers");
            }

            await load.CheckAsync(keptRevisions: 10_000);
        }
    }
}

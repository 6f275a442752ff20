using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Testing;

namespace NetDaemon.Benchmarks.Cluster;

internal sealed class ClusterBenchmark : IBenchmark
{
    private const int Rounds = 3;
    private const int Trials = 5;
    private const string Network = "mesh";

    public string Name => "cluster";

    public string Description => "Three daemons on three members of etcd: throughput, and the pause at a failover";

    public async Task RunAsync()
    {
        if (!EtcdProcess.IsInstalled)
        {
            Console.WriteLine($"Skipped: {EtcdProcess.Missing}");
            return;
        }

        await using var cluster = await DaemonCluster.StartAsync(daemons: 3, members: 3, proxied: false);
        var churn = await Throughput.SetUpAsync(cluster.Daemons[0].Client, Network);
        Measure.Header("Window", "etcd, puts/s", "At the owner, events/s", "Ratio", "At another daemon", "Ratio");
        foreach (var window in (int[])[16, 64, 256, 1024])
        {
            await CompareAsync(cluster, churn, window);
        }

        Console.WriteLine();
        Measure.Header("The owner", "Median pause", "Longest pause");
        foreach (var (what, signal) in new[] { ("is killed", "KILL"), ("is paused", "STOP"), ("is stopped", "TERM") })
        {
            List<double> pauses = [];
            while (pauses.Count < Trials)
            {
                pauses.Add(await PauseAsync(cluster, signal));
            }

            pauses.Sort();
            Measure.Row(what, Measure.Show(pauses[Trials / 2]), Measure.Show(pauses[^1]));
        }
    }

    private static async Task CompareAsync(DaemonCluster cluster, Throughput churn, int window)
    {
        List<double[]> rounds = [];
        while (rounds.Count <= Rounds)
        {
            var owner = await cluster.OwnerOfAsync(Network);
            rounds.Add(
            [
                await churn.PutsAsync((await cluster.Etcd.LeaderAsync()).Url, window),
                await churn.EventsAsync(owner.Client, window),
                await churn.EventsAsync(cluster.OtherThan(owner).Client, window),
            ]);
        }

        var (puts, direct, passedOn) = (Median(0), Median(1), Median(2));
        Measure.Row(
            $"{window}", $"{puts:N0}",
            $"{direct:N0}", $"{direct / puts:0.0}",
            $"{passedOn:N0}", $"{passedOn / puts:0.0}");

        // The first round warms up.
        double Median(int rival) => rounds.Skip(1).Select(round => round[rival]).Order().ElementAt(Rounds / 2);
    }

    /// <summary>The longest time without an answer, for a writer at another daemon with one request out.</summary>
    private static async Task<double> PauseAsync(DaemonCluster cluster, string signal)
    {
        await cluster.SettleAsync();
        var owner = await cluster.OwnerOfAsync(Network);
        var other = cluster.OtherThan(owner);
        var (longest, clock) = (TimeSpan.Zero, Stopwatch.StartNew());
        var fault = FaultAsync();
        for (var answersSince = 0; answersSince < 10;)
        {
            try
            {
                var isOver = fault.IsCompleted;
                await other.Client.ApplyAsync(Network, Make.FailNode("n1"), Make.RestoreNode("n1"));
                longest = clock.Elapsed > longest ? clock.Elapsed : longest;
                answersSince += isOver ? 1 : 0;
                clock.Restart();
            }
            catch (RpcException lost) when (lost.StatusCode == StatusCode.Unavailable)
            {
                // It sends the next at once.
            }
        }

        await fault;
        await owner.RestartAsync();
        return longest.TotalSeconds;

        async Task FaultAsync()
        {
            // At any moment between two renewals of the lease.
            await Task.Delay(Random.Shared.Next(500, 1000));
            await (signal == "TERM" ? owner.TerminateAsync() : owner.SignalAsync(signal));
        }
    }
}

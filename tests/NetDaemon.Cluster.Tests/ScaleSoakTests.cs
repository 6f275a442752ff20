using System.Diagnostics;
using System.Text.Json.Nodes;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Cluster.Tests;

/// <summary>Also for `scripts/soak cluster`: what is too large for every run, or to run beside the faults.</summary>
[Collection(nameof(SoakTests))]
public sealed class ScaleSoakTests
{
    public ScaleSoakTests() => Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);

    [Fact(Explicit = true)]
    public async Task A_steady_load_of_three_times_etcds_quota_does_not_reach_it()
    {
        const int Quota = 384 << 20;
        var etcd = await EtcdProcess.StartAsync(1, "--quota-backend-bytes", $"{Quota}", "--snapshot-count", "1000");
        await using var cluster = await DaemonCluster.StartAsync(etcd, 2, proxied: false, "--etcd-lease", "60");
        await cluster.Daemons[0].Client.CreateAsync("n");
        var (owner, random, revision) = (await cluster.OwnerOfAsync("n"), new Random(1), 0UL);

        for (var written = 0L; written < 3L * Quota;)
        {
            var sizes = Enumerable.Range(0, 200).Select(_ => random.Next(100_000)).ToList();
            var answers = await owner.Client.PipelineAsync(sizes.Select(size => Make.Request(
                "n", Make.Join(new Node { Id = "a", Labels = { ["b"] = new string('x', size) } }), Make.Leave("a"))));
            Assert.Equal(revision += 200, answers[^1].Revision);
            written += sizes.Sum();
        }

        var status = JsonNode.Parse(await etcd.ControlAsync("endpoint", "status", "-w", "json"))![0]!["Status"]!;
        await Console.Error.WriteLineAsync($"etcd's database has grown to {(long)status["dbSize"]! >> 20} MiB");
        Assert.Equal(revision, (await cluster.OtherThan(owner).Client.StatusAsync("n")).Cursor.Revision);
    }

    [Fact(Explicit = true)]
    public async Task Ten_thousand_networks_outlive_a_stop_and_a_kill()
    {
        await using var cluster = await DaemonCluster.StartAsync(daemons: 3, members: 1, proxied: false);
        var names = Enumerable.Range(0, 10_000).Select(number => $"n{number}").ToList();
        var clock = Stopwatch.StartNew();
        var (staying, going) = (cluster.Daemons[0].Client, cluster.Daemons[1]);
        var many = new ParallelOptions { MaxDegreeOfParallelism = 256 };
        await Parallel.ForEachAsync(names, many, async (name, _) => await staying.CreateAsync(name));
        await WriteToAllAsync("created");

        Assert.Equal(0, await going.TerminateAsync());
        await WriteToAllAsync("a daemon stopped");
        await going.RestartAsync();
        await WriteToAllAsync("it started");
        going.Kill();
        await WriteToAllAsync("it was killed");

        var listed = await cluster.Daemons[2].Client.Networks.ListNetworksAsync(new(), deadline: DaemonClient.Deadline);
        Assert.Equal(Enumerable.Repeat(4UL, names.Count), listed.Networks.Select(status => status.Cursor.Revision));

        async Task WriteToAllAsync(string after)
        {
            await cluster.SettleAsync();
            var settled = clock.Elapsed.TotalSeconds;
            await staying.PipelineAsync(names.Select(name => Make.Request(name)));
            await Console.Error.WriteLineAsync(
                $"{after}: spread after {settled:0.0} s, all written to after {clock.Elapsed.TotalSeconds:0.0} s");
            clock.Restart();
        }
    }
}

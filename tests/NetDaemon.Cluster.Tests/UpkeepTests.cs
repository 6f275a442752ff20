using Grpc.Core;
using NetDaemon.Server.Cluster;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Cluster.Tests;

public sealed class UpkeepTests
{
    [Fact]
    public void Networks_are_spread_with_the_fewest_moves()
    {
        Assert.Equal([("a", "c"), ("a", "c"), ("a", "b")], new Spread([("a", 6), ("b", 2), ("c", 0)]).Moves());
        Assert.Empty(new Spread([("a", 1), ("b", 0)]).Moves());
    }

    [Fact]
    public async Task Etcd_keeps_no_more_than_the_historys_budget_and_forgets_the_rest()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        await using var cluster = await DaemonCluster.StartAsync(1, 1, proxied: false, "--total-history-bytes", "1MiB");
        var client = cluster.Daemons[0].Client;
        var ballast = new Node { Id = "a", Labels = { ["ballast"] = new string('x', 100_000) } };

        // None writes enough for a snapshot of the ordinary kind, and together they pass two compactions' worth.
        for (var network = 0; network < 12; network++)
        {
            await client.CreateAsync($"n{network}");
            await client.PipelineAsync(
                Enumerable.Repeat(Make.Request($"n{network}", Make.Join(ballast), Make.Leave("a")), 30));
        }

        await Eventually.HoldsAsync(async () =>
            (await cluster.Etcd.ControlAsync("get", "--prefix", "netd:")).Length < 8 << 20);
        await Eventually.HoldsAsync(async () => await Record.ExceptionAsync(() =>
            cluster.Etcd.ControlAsync("get", "--rev=2", "x")) is { } error && error.Message.Contains("compacted"));
        await cluster.Daemons[0].RestartAsync();
        Assert.Equal(31UL, (await cluster.Daemons[0].Client.ApplyAsync("n0")).Revision);
    }

    [Fact]
    public async Task A_damaged_network_is_refused_by_name_and_takes_no_other_down()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        await using var cluster = await DaemonCluster.StartAsync(1, 1, proxied: false);
        var daemon = cluster.Daemons[0];
        var history = (await daemon.Client.CreateAsync("bad")).Cursor.History;
        await daemon.Client.CreateAsync("good");
        await daemon.Client.PipelineAsync(Make.Request("bad"), Make.Request("good"));
        Assert.Equal(0, await daemon.TerminateAsync());

        await cluster.Etcd.ControlAsync("put", $"netd:watched/log/{history}/00000000000000000001", "rubbish");
        daemon.ExpectedInLog = line => line.Contains("Network bad cannot be read") || DaemonCluster.IsSignOfFault(line);
        await daemon.RestartAsync();

        Assert.Equal(2UL, (await daemon.Client.ApplyAsync("good")).Revision);
        Assert.Equal(2UL, (await daemon.Client.StatusAsync("good")).Cursor.Revision);
        foreach (var call in new Task[] { daemon.Client.ApplyAsync("bad"), daemon.Client.SnapshotAsync("bad") })
        {
            var refusal = (await Assert.ThrowsAsync<RpcException>(() => call)).Status;
            Assert.Equal(StatusCode.Unavailable, refusal.StatusCode);
            Assert.Contains("fails its checksum", refusal.Detail);
        }

        await daemon.Client.Networks.DeleteNetworkAsync(new() { Name = "bad" }, deadline: DaemonClient.Deadline);
        Assert.Equal("good", (await cluster.StatusAsync()).Networks.Single().Name);
    }
}

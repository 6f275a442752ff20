using Grpc.Core;
using NetDaemon.Server.Cluster;
using NetDaemon.Storage.Etcd;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Cluster.Tests;

public sealed class UpkeepTests
{
    [Fact]
    public void Networks_are_spread_with_the_fewest_moves()
    {
        Assert.Equal([("a", "c"), ("a", "c"), ("a", "b")], new OwnerSpread([("a", 6), ("b", 2), ("c", 0)]).Moves());
        Assert.Empty(new OwnerSpread([("a", 1), ("b", 0)]).Moves());
    }

    [Fact]
    public async Task Etcd_keeps_no_more_than_the_historys_budget_and_forgets_the_rest()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        await using var cluster = await DaemonCluster.StartAsync(
            1, 1, proxied: false, "--total-history-bytes", "1MiB", "--etcd-history", "1");
        var client = cluster.Daemons[0].Client;
        var ballast = new Node { Id = "a", Labels = { ["ballast"] = new string('x', 100_000) } };

        // None writes enough for a snapshot of the ordinary kind.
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
    public async Task Daemons_that_create_networks_at_once_reach_the_limit_and_do_not_pass_it()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        await using var cluster =
            await DaemonCluster.StartAsync(2, 1, proxied: false, "--max-networks", "3", "--etcd-lease", "60");
        var names = Enumerable.Range(0, 8).Select(number => $"n{number}").ToList();

        // The second round shows that neither a refusal nor a deletion keeps its place.
        for (var round = 0; round < 2; round++)
        {
            var codes = await Task.WhenAll(names.Select((name, index) =>
                Ending.CodeOfAsync(cluster.Daemons[index % 2].Client.CreateAsync(name))));

            Assert.Equal(
                [.. Enumerable.Repeat(StatusCode.OK, 3), .. Enumerable.Repeat(StatusCode.ResourceExhausted, 5)],
                codes.Order());
            await Task.WhenAll(names.Where((_, index) => codes[index] == StatusCode.OK)
                .Select(name => cluster.Daemons[0].Client.DeleteAsync(name)));
        }
    }

    [Fact]
    public async Task A_damaged_network_is_refused_by_name_can_be_deleted_and_takes_no_other_down()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        await using var cluster = await DaemonCluster.StartAsync(1, 1, proxied: false);
        var daemon = cluster.Daemons[0];
        Dictionary<string, string> keys = [];
        foreach (var key in (string[])
            ["watched/log/H/00000000000000000001", "watched/networks/H", "watched/owners/H", "heads/H"])
        {
            var name = $"bad{keys.Count}";
            keys[name] = $"netd:{key.Replace("H", (await daemon.Client.CreateAsync(name)).Cursor.History)}";
        }

        await daemon.Client.CreateAsync("good");
        await daemon.Client.PipelineAsync(keys.Keys.Append("good").Select(name => Make.Request(name)));
        Assert.Equal(0, await daemon.TerminateAsync());

        await Task.WhenAll(keys.Values.Select(key => cluster.Etcd.ControlAsync("put", key, "rubbish")));
        daemon.ExpectedInLog = line => line.Contains("fails its checksum") || DaemonCluster.IsSignOfFault(line);
        await daemon.RestartAsync();

        Assert.Equal(2UL, (await daemon.Client.ApplyAsync("good")).Revision);
        Assert.Equal(2UL, (await daemon.Client.StatusAsync("good")).Cursor.Revision);
        foreach (var (name, key) in keys)
        {
            foreach (var call in new Task[] { daemon.Client.SnapshotAsync(name), daemon.Client.ApplyAsync(name) })
            {
                var refusal = (await Assert.ThrowsAsync<RpcException>(() => call)).Status;
                Assert.Equal(StatusCode.Unavailable, refusal.StatusCode);
                Assert.Contains($"{key} fails its checksum", refusal.Detail);
            }

            await daemon.Client.DeleteAsync(name);
        }

        Assert.Equal("good", (await cluster.StatusAsync()).Networks.Single().Name);
        Assert.DoesNotContain("bad", await cluster.Etcd.ControlAsync("get", "--prefix", "netd:names/", "--keys-only"));
    }

    [Fact]
    public async Task A_network_whose_damaged_entry_is_put_back_is_served_again_as_it_was()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        await using var cluster = await DaemonCluster.StartAsync(1, 1, proxied: false);
        using var etcd = new EtcdClient(new([new Uri(cluster.Etcd.Urls)]));
        var daemon = cluster.Daemons[0];
        var created = await daemon.Client.CreateAsync("n", mesh: true);
        var key = $"netd:watched/networks/{created.Cursor.History}";
        var entry = (await etcd.RunAsync(Ops.Get(key))).Found()!.Value;
        using var watch = daemon.Client.Watch(new WatchRequest { Network = "n" });
        await watch.NextAsync();

        daemon.ExpectedInLog = line => line.Contains("fails its checksum") || DaemonCluster.IsSignOfFault(line);
        await etcd.RunAsync(Ops.Put(key, Ops.Text("rubbish")));
        Assert.Equal(StatusCode.Unavailable, await Ending.CodeOfAsync(watch.UntilAsync(1)));
        Assert.Equal(0, await daemon.TerminateAsync());
        await daemon.RestartAsync();
        await etcd.RunAsync(Ops.Put(key, entry));

        await Eventually.HoldsAsync(async () =>
            (await daemon.Client.Networks.ListNetworksAsync(new(), deadline: DaemonClient.Deadline))
                .Networks.Contains(created));
        Assert.Equal(1UL, (await daemon.Client.ApplyAsync("n")).Revision);
    }
}

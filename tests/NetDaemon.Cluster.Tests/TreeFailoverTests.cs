using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Cluster.Tests;

public sealed class TreeFailoverTests
{
    [Fact]
    public async Task A_new_owner_improves_a_tree_with_no_more_moves_than_the_last_one_left()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        await using var cluster = await DaemonCluster.StartAsync(2, 1, proxied: false);
        await cluster.Daemons[0].Client.CreateAsync("n");
        var owner = await cluster.OwnerOfAsync("n");
        var other = cluster.OtherThan(owner).Client;
        var tree = Capacitated("t", 2, "r");
        tree.CreateTree.Upkeep = new Upkeep { MovesPerMinute = 2 };
        string[] pairs = ["a", "b", "c"];
        var joins = pairs.SelectMany(id => (Event[])[Join(id, Link(id, "r")), Join(id + 2, Link(id + 2, "r", 9))]);
        await other.ApplyAsync("n", [Join("r"), .. joins, tree]);

        // Each new link saves 8 for one move.
        await other.ApplyAsync("n", AddLink("a", "a2"));
        await Eventually.HoldsAsync(async () => await CostAsync() == 22);
        Assert.Equal(0, await owner.TerminateAsync());
        await other.ApplyAsync("n", AddLink("b", "b2"), AddLink("c", "c2"));

        await Eventually.HoldsAsync(async () => await CostAsync() < 22);
        await Task.Delay(1500, TestContext.Current.CancellationToken);
        Assert.Equal(14, await CostAsync());

        async Task<double> CostAsync() => (await other.StatusAsync("n")).Trees["t"].Cost;
    }

    [Fact]
    public async Task Homes_and_a_revision_too_large_for_a_commit_outlast_their_owner()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        await using var cluster = await DaemonCluster.StartAsync(2, 1, proxied: false, "--max-commit-bytes", "8KiB");
        await cluster.Daemons[0].Client.CreateAsync("n", mesh: true);
        var owner = await cluster.OwnerOfAsync("n");
        var other = cluster.OtherThan(owner).Client;
        var tree = Capacitated("t", 5, "a", "b");
        tree.CreateTree.Upkeep = new Upkeep { Revert = true, RevertSeconds = 0.1 };
        var joins = Enumerable.Range(0, 40).Select(node => Join($"{node}".PadLeft(200, 'n'), node % 7, node / 7));
        await other.ApplyAsync("n", Join("a", 0, -1), Join("b", 30, 30), tree);

        var refused = (await other.PipelineAsync(Request("n", joins)))[0].Rejection;
        var last = (await other.PipelineAsync(joins.Select(join => Request("n", join))))[^1];
        using var subscriber = other.Watch(new WatchRequest { Network = "n" });
        await subscriber.UntilAsync(last.Revision);
        var before = subscriber.Mirror.ToString();
        var failed = await other.ApplyAsync("n", FailNode("a"));
        await subscriber.UntilAsync(failed.Revision);
        Assert.Equal(
            ((int)StatusCode.ResourceExhausted, 41UL, true), (refused.Code, last.Revision, failed.ChangesOmitted));
        Assert.InRange(subscriber.Mirror.Trees["t"].Summary.Detoured, 1u, 40u);
        Assert.Equal(0, await owner.TerminateAsync());

        await subscriber.UntilAsync((await other.ApplyAsync("n", RestoreNode("a"))).Revision);
        while (subscriber.Mirror.ToString() != before)
        {
            await subscriber.NextAsync();
        }
    }
}

using Grpc.Core;
using NetDaemon.Storage.Etcd;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Cluster.Tests;

/// <summary>A real daemon beside the key of a member that says no format version, as those of 0.2.0 do.</summary>
public sealed class UpgradeTests
{
    private const string OldAddress = "http://127.0.0.1:1";

    private static readonly Event Healing = new()
    {
        CreateTree = new(Make.Capacitated("t", 3, "hub").CreateTree) { Upkeep = new() { Revert = true } },
    };

    [Fact]
    public async Task What_is_new_waits_for_the_last_old_daemon_which_then_gets_no_network()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        await using var cluster =
            await DaemonCluster.StartAsync(daemons: 1, members: 1, proxied: false, "--etcd-lease", "60");
        using var journal = new EtcdJournal(new([new(cluster.Etcd.Urls)]) { History = null });
        var (daemon, etcd) = (cluster.Daemons[0], journal.Store.Etcd);
        var old = Keys.In(journal.Store.Keys.Members, "old");
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync("n", Make.Join("hub"));
        await etcd.RunAsync(Ops.Put(old, new Member { Address = OldAddress }));

        var answers = await daemon.Client.PipelineAsync(Make.Request("n", Healing), Make.Request("n", Make.Join("a")));
        var load = await Assert.ThrowsAsync<RpcException>(() => LoadAsync(daemon.Client));
        await GiveToOldAsync();
        var atOldOwner = (await daemon.Client.PipelineAsync(Make.Request("n", Healing)))[0].Rejection;

        Assert.Equal((int)StatusCode.FailedPrecondition, answers[0].Rejection.Code);
        Assert.Matches($"member old at {OldAddress} .*Upgrade or stop it", answers[0].Rejection.Message);
        Assert.Equal((null, 2UL), (answers[1].Rejection, answers[1].Revision));
        Assert.Equal(new Status(StatusCode.FailedPrecondition, answers[0].Rejection.Message), load.Status);
        Assert.Equal(answers[0].Rejection, atOldOwner);

        await etcd.RunAsync(Ops.Delete(old));
        await cluster.OwnerOfAsync("n");
        await daemon.Client.ApplyAsync("n", Healing);
        await journal.CheckFormatAsync();
        Assert.Equal(2, journal.FormatVersion);

        // It wakes, and a claim that it had sent before arrives late.
        await etcd.RunAsync(Ops.Put(old, new Member { Address = OldAddress }));
        await GiveToOldAsync();
        await daemon.UntilLoggedAsync($"member old at {OldAddress} (format version 1) cannot serve");
        await cluster.SettleAsync();
        Assert.Equal(4UL, (await daemon.Client.ApplyAsync("n", Make.Join("b"))).Revision);

        async Task GiveToOldAsync()
        {
            var history = (await daemon.Client.StatusAsync("n")).Cursor.History;
            await journal.Catalog.TransferAsync(journal.Read(history), "old", ("nobody", 0));
            await cluster.StatusAsync();
        }
    }

    private static async Task LoadAsync(DaemonClient client)
    {
        using var load = client.Networks.LoadNetwork();
        await load.RequestStream.WriteAsync(
            new() { Network = new() { Name = "loaded" }, Events = { Make.Join("hub"), Healing }, Last = true });
        await load;
    }
}

using System.Text.Json.Nodes;
using Grpc.Core;
using NetDaemon.Storage.Etcd;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Cluster.Tests;

/// <summary>etcd's history, and its quota.</summary>
public sealed class SpaceTests
{
    private const int BallastBytes = 100_000;

    private static readonly Event[] Ballast =
        [Make.Join(new Node { Id = "a", Labels = { ["ballast"] = new string('x', BallastBytes) } }), Make.Leave("a")];

    public SpaceTests() => Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);

    [Fact]
    public async Task History_stays_while_there_is_room_and_goes_before_the_quota_is_reached()
    {
        const int Quota = 64 << 20;
        var etcd = await EtcdProcess.StartAsync(1, "--quota-backend-bytes", $"{Quota}", "--snapshot-count", "100");
        await etcd.ControlAsync("put", "other", "first");
        await etcd.ControlAsync("put", "other", "second");
        await using var cluster = await DaemonCluster.StartAsync(
            etcd, 1, proxied: false, "--etcd-lease", "60", "--history-bytes", "1MiB", "--snapshot-after", "1MiB");
        var client = cluster.Daemons[0].Client;
        await client.CreateAsync("n");

        // Nothing announces that no compaction has come, so this waits for longer than one takes.
        await WriteAsync(20 << 20);
        await Task.Delay(TimeSpan.FromSeconds(3));
        Assert.Contains("first", await etcd.ControlAsync("get", "--rev=2", "other"));

        await WriteAsync(2 * Quota);
        var gone = await Assert.ThrowsAsync<InvalidOperationException>(() =>
            etcd.ControlAsync("get", "--rev=2", "other"));
        Assert.Contains("compacted", gone.Message);
        Assert.Equal("", await etcd.ControlAsync("alarm", "list"));

        async Task WriteAsync(int bytes)
        {
            for (var written = 0; written < bytes; written += 10 * BallastBytes)
            {
                await client.PipelineAsync(Enumerable.Repeat(Make.Request("n", Ballast), 10));
            }
        }
    }

    [Fact]
    public async Task A_full_etcd_serves_reads_and_deletions_and_takes_writes_again_once_it_is_defragmented()
    {
        const int Quota = 6 << 20;
        var etcd = await EtcdProcess.StartAsync(1, "--quota-backend-bytes", $"{Quota}");
        await using var cluster = await DaemonCluster.StartAsync(etcd, 2, proxied: false, "--etcd-lease", "60");
        foreach (var name in (string[])["large", "small", "orphan", "kept"])
        {
            await cluster.Daemons[0].Client.CreateAsync(name);
        }

        await cluster.SettleAsync();
        var owner = await cluster.OwnerOfAsync("large");
        var (other, acknowledged) = (cluster.OtherThan(owner), 0UL);
        var refusal = await Assert.ThrowsAsync<RpcException>(async () =>
        {
            while (true)
            {
                acknowledged = (await owner.Client.ApplyAsync("large", Ballast)).Revision;
            }
        });

        Assert.Equal(StatusCode.Unavailable, refusal.StatusCode);
        Assert.Contains("database space exceeded", refusal.Status.Detail);
        Assert.InRange((await owner.Client.SnapshotAsync("large")).Revision, acknowledged, acknowledged + 1);
        await owner.UntilReadinessAsync("200 Degraded", "alarm disarm");

        // Its owner has stepped down, and cannot begin a new tenure.
        await other.Client.DeleteAsync("large");
        Assert.Equal(["kept", "orphan", "small"], await NamesAtAsync(other));
        await owner.Client.DeleteAsync("small");
        Assert.Equal(["kept", "orphan"], await NamesAtAsync(other));
        Assert.Equal(["kept", "orphan"], await NamesAtAsync(owner));

        // A daemon that starts now gets no lease, and nobody can take over what it owned.
        var late = await cluster.OwnerOfAsync("orphan");
        Assert.Equal(0, await late.TerminateAsync());
        await late.RestartAsync();
        await late.UntilReadinessAsync("503", "database space exceeded");
        Assert.Matches("^NotServing .*database space exceeded", await late.GrpcHealthAsync());
        await late.Client.DeleteAsync("orphan");

        await etcd.ControlAsync("defrag");
        var status = JsonNode.Parse(await etcd.ControlAsync("endpoint", "status", "-w", "json"))![0]!["Status"]!;
        Assert.InRange((long)status["dbSize"]!, 0, Quota / 10);
        await etcd.ControlAsync("alarm", "disarm");
        await Task.WhenAll(cluster.Daemons.Select(daemon => daemon.UntilReadinessAsync("200 Healthy")));
        Assert.Equal(1UL, (await other.Client.ApplyAsync("kept")).Revision);
        await owner.Client.CreateAsync("large");
        Assert.Equal(["kept", "large"], await NamesAtAsync(other));
    }

    [Fact]
    public async Task A_load_that_fills_etcd_is_swept_under_the_alarm()
    {
        await using var etcd = await EtcdProcess.StartAsync(1, "--quota-backend-bytes", $"{2 << 20}");
        using var journal = new EtcdJournal(new([new Uri(etcd.Urls)]) { LeaseSeconds = 60 });
        await journal.SaveSnapshotAsync("whole", 1, [new byte[BallastBytes]]);

        var refusal = await Assert.ThrowsAsync<Storage.JournalException>(() =>
            journal.SaveSnapshotAsync("cut", 1, Enumerable.Repeat(new byte[BallastBytes], 10_000)));
        await journal.DiscardAsync("whole");
        await journal.DiscardAsync("cut");

        Assert.True(refusal.IsNoSpace());
        Assert.DoesNotMatch("whole|cut", await etcd.ControlAsync("get", "--prefix", "netd:", "--keys-only"));
    }

    private static async Task<IEnumerable<string>> NamesAtAsync(DaemonProcess daemon) =>
        (await daemon.Client.Networks.ListNetworksAsync(new(), deadline: DaemonClient.Deadline)).Networks
            .Select(status => status.Network.Name);
}

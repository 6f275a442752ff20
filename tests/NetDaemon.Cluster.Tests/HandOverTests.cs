using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Cluster.Tests;

public sealed class HandOverTests
{
    public HandOverTests() => Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);

    /// <summary>The lease outlasts the test, so only a hand-over can move a network.</summary>
    [Fact]
    public async Task A_pipelined_stream_without_a_producer_goes_on_unharmed_while_owners_stop_and_start()
    {
        await using var cluster = await DaemonCluster.StartAsync(2, 1, proxied: false, "--etcd-lease", "600");
        string[] names = ["a", "b", "c", "d"];
        var (staying, leaving) = (cluster.Daemons[0], cluster.Daemons[1]);
        await Task.WhenAll(names.Select(name => staying.Client.CreateAsync(name)));
        await cluster.SettleAsync();
        using var call = staying.Client.Networks.Apply(deadline: DaemonClient.Deadline);
        var answers = call.ResponseStream.ReadAllAsync(TestContext.Current.CancellationToken)
            .Select(answer => answer.Rejection?.Message ?? $"{answer.Revision}")
            .ToListAsync(TestContext.Current.CancellationToken);

        var (changes, sent) = (ChangeAsync(), 0);
        for (; !changes.IsCompleted; sent++)
        {
            var request = new ApplyRequest { Network = names[sent % 4], IfRevision = (ulong)(sent / 4) };
            await call.RequestStream.WriteAsync(request, TestContext.Current.CancellationToken);
            await Task.Delay(sent % 16 == 0 ? 1 : 0, TestContext.Current.CancellationToken);
        }

        await changes;
        await call.RequestStream.CompleteAsync();
        Assert.Equal(Enumerable.Range(0, sent).Select(number => $"{(number / 4) + 1}"), await answers);

        async Task ChangeAsync()
        {
            await Eventually.HoldsAsync(async () => (await staying.Client.StatusAsync("d")).Cursor.Revision > 100);
            Assert.Equal(0, await leaving.TerminateAsync());
            await cluster.SettleAsync();
            await leaving.RestartAsync();
            await cluster.SettleAsync();
        }
    }

    [Fact]
    public async Task An_owner_that_is_cut_off_sends_no_heartbeat_and_passes_no_judgement()
    {
        await using var cluster = await DaemonCluster.StartAsync(2, 1, proxied: true);
        await cluster.Daemons[0].Client.CreateAsync("n");
        var former = await cluster.OwnerOfAsync("n");
        using var watch = former.Client.Watch(new WatchRequest { Network = "n" });
        await watch.NextAsync();

        cluster.CutOff(former);
        var rejected = former.Client.PipelineAsync(Make.Request("n", Make.Leave("a")));
        var heir = cluster.OtherThan(former);
        await Eventually.HoldsAsync(async () => await cluster.StatusAsync(heir) is var status
            && status.Networks[0].Owner == status.Member);
        await heir.Client.ApplyAsync("n", Make.Join("a"));
        var read = former.Client.StatusAsync("n");

        foreach (var call in new Task[] { rejected, read, watch.NextAsync() })
        {
            Assert.Equal(StatusCode.Unavailable, (await Assert.ThrowsAsync<RpcException>(() => call)).StatusCode);
        }

        Assert.Contains("etcd has no quorum, or cannot be reached", (await cluster.StatusAsync(former)).Trouble);
        cluster.Reconnect(former);
        Assert.Equal(2UL, (await former.Client.ApplyAsync("n", Make.Leave("a"))).Revision);
    }
}

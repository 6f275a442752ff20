using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.Testing.Histories;
using NetDaemon.V1;

namespace NetDaemon.Cluster.Tests;

/// <summary>
/// What can befall a cluster under load. Each fault is begun, outlived by the load where that is possible, and mended.
/// </summary>
internal sealed class Faults(DaemonCluster cluster, RecordingLoad load, string network)
{
    public IReadOnlyList<Func<Task>> All =>
    [
        KillOwnerAsync, PauseOwnerAsync, CutOwnerOffAsync, KillEtcdLeaderAsync, LoseQuorumAsync, RestartInTurnAsync,
    ];

    public IReadOnlyList<Func<Task>> Rarer => [PauseEtcdLeaderAsync, KillEverythingAsync];

    public async Task RunAsync(Func<Task> fault)
    {
        await load.ProgressAsync();
        await cluster.SettleAsync();
        await fault();
    }

    private static async Task<bool> IsAnsweredAsync(DaemonProcess daemon, string probe)
    {
        using var http = new Identity().Http();
        using var response = await http.GetAsync(new Uri(daemon.HttpAddress, probe));
        return response.IsSuccessStatusCode;
    }

    private async Task KillOwnerAsync()
    {
        var owner = await cluster.OwnerOfAsync(network);
        owner.Kill();
        await load.ProgressAsync();
        await owner.RestartAsync();
    }

    /// <summary>The load goes on only under another owner, so the pause outlasts the lease.</summary>
    private async Task PauseOwnerAsync()
    {
        var owner = await cluster.OwnerOfAsync(network);
        await owner.SignalAsync("STOP");
        await load.ProgressAsync();
        await owner.SignalAsync("CONT");
    }

    private async Task CutOwnerOffAsync()
    {
        var owner = await cluster.OwnerOfAsync(network);
        cluster.CutOff(owner);
        await load.ProgressAsync();
        await Eventually.HoldsAsync(async () => !await IsAnsweredAsync(owner, "/readyz"));
        cluster.Reconnect(owner);
    }

    private async Task KillEtcdLeaderAsync()
    {
        var leader = await cluster.Etcd.LeaderAsync();
        await leader.KillAsync();
        await load.ProgressAsync();
        await leader.RestartAsync();
        await leader.Ready;
    }

    private async Task PauseEtcdLeaderAsync()
    {
        var leader = await cluster.Etcd.LeaderAsync();
        await leader.PauseAsync();
        await load.ProgressAsync();
        await leader.ResumeAsync();
    }

    private async Task LoseQuorumAsync()
    {
        var lost = cluster.Etcd.Members.Take(2).ToList();
        await Task.WhenAll(lost.Select(member => member.KillAsync()));

        // It can only be rejected, so it cannot disturb the load, and even a rejection needs the quorum.
        await Task.WhenAll(cluster.Daemons.Select(async daemon =>
        {
            var refusal = await Assert.ThrowsAsync<RpcException>(() =>
                daemon.Client.PipelineAsync(new ApplyRequest { Network = network, IfRevision = 0 }));
            Assert.Equal(StatusCode.Unavailable, refusal.StatusCode);
            await Eventually.HoldsAsync(async () => !await IsAnsweredAsync(daemon, "/readyz"));
            Assert.True(await IsAnsweredAsync(daemon, "/livez"));
        }));
        await Task.WhenAll(lost.Select(member => member.RestartAsync()));
        await Task.WhenAll(lost.Select(member => member.Ready));
    }

    private async Task RestartInTurnAsync()
    {
        foreach (var (daemon, member) in cluster.Daemons.Zip(cluster.Etcd.Members))
        {
            Assert.Equal(0, await daemon.TerminateAsync());
            await Task.WhenAll(daemon.RestartAsync(), member.RestartAsync());
            await member.Ready;
            await load.ProgressAsync();
        }
    }

    private async Task KillEverythingAsync()
    {
        await Task.WhenAll(cluster.Etcd.Members.Select(member => member.KillAsync()));
        await Task.WhenAll(
            cluster.Daemons.Select(daemon => daemon.RestartAsync())
                .Concat(cluster.Etcd.Members.Select(member => member.RestartAsync())));
        await Task.WhenAll(cluster.Etcd.Members.Select(member => member.Ready));
    }
}

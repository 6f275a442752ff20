using NetDaemon.Testing;
using NetDaemon.Testing.Histories;

namespace NetDaemon.Cluster.Tests;

public sealed class FaultTests
{
    [Fact]
    public async Task Three_daemons_on_three_members_keep_every_guarantee_through_each_fault()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        var shape = new LoadShape { Networks = ["a", "b", "c"], Rest = TimeSpan.FromMilliseconds(50) };
        await using var cluster = await DaemonCluster.StartAsync(daemons: 3, members: 3, proxied: true);
        await using var load = new RecordingLoad(shape, cluster.Daemons);
        var faults = new Faults(cluster, load, "a");

        foreach (var fault in faults.All)
        {
            await faults.RunAsync(fault);
        }

        Assert.All(await load.CheckAsync(), history => Assert.Equal(0, history.LateSnapshots));
    }
}

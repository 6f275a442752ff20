using NetDaemon.Testing;
using NetDaemon.Testing.Histories;

namespace NetDaemon.Faults.Tests;

public sealed class KillTests
{
    [Fact]
    public async Task Every_guarantee_holds_through_kills_and_each_watch_resumes_without_a_snapshot()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        await using var load = new RecordingLoad(new LoadShape(), daemon);
        for (var kills = 0; kills < 3; kills++)
        {
            await load.ProgressAsync();
            await daemon.RestartAsync();
        }

        Assert.All(await load.CheckAsync(), history => Assert.True(history.Last.Revision > 300));
    }
}

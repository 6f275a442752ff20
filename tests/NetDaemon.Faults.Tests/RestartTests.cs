using NetDaemon.Testing;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;

namespace NetDaemon.Faults.Tests;

public sealed class RestartTests
{
    [Fact]
    public async Task Trees_keep_their_promises_through_kills_and_the_watch_resumes_without_a_snapshot()
    {
        await using var daemon = await DaemonProcess.StartAsync("--snapshot-after", "1");
        var status = await daemon.Client.CreateAsync("n", mesh: true);
        var requests = new RandomEvents(seed: 1, mostNodes: 12).History(status.Network, 600);
        var (promises, mirror) = (new TreePromises(status.Network), new Mirror());
        foreach (var some in requests.Chunk(300))
        {
            Assert.All(await daemon.Client.PipelineAsync(some), answer => Assert.Null(answer.Rejection));
            await daemon.RestartAsync();

            var cursor = new Cursor(status.Cursor) { Revision = mirror.Revision };
            using var subscriber = daemon.Client.Watch(
                new() { Network = "n", After = cursor, IncludeEvents = true }, mirror);
            foreach (var update in await subscriber.UntilAsync(cursor.Revision + 300))
            {
                promises.Check(update.Events, update.Trees);
            }
        }

        Assert.Equal((0, 600UL), (mirror.Snapshots, mirror.Revision));
        Assert.Equal(mirror.ToString(), (await daemon.Client.SnapshotAsync("n")).ToString());
    }

    [Fact]
    public async Task Watches_with_and_without_causes_stay_right_through_kills()
    {
        await using var daemon = await DaemonProcess.StartAsync("--snapshot-after", "1");
        var watches = new CauseWatches(await daemon.Client.CreateAsync("n", mesh: true), seed: 2);
        for (var round = 0; round < 2; round++)
        {
            await watches.WriteAsync(daemon.Client, 150);
            await daemon.RestartAsync();
            await watches.ResumeAsync(daemon.Client);
        }

        await watches.CheckSnapshotsAsync(daemon.Client);
    }

    [Fact]
    public async Task A_deleted_network_stays_deleted()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("gone");
        var kept = await daemon.Client.CreateAsync("kept");
        await daemon.Client.Networks.DeleteNetworkAsync(new() { Name = "gone" });

        await daemon.RestartAsync();

        Assert.Equal([kept], (await daemon.Client.Networks.ListNetworksAsync(new())).Networks);
    }
}

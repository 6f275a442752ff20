using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Faults.Tests.Overload.Shapes;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Overload;

public sealed class CommitSizeTests
{
    [Fact]
    public async Task Trees_that_no_commit_can_hold_are_refused_and_later_writes_outlast_a_restart()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync("n", LongNamed(10_000));

        var refused = (await daemon.Client.PipelineAsync(Request("n", Spanning(0, 300)))).Single().Rejection;
        var later = await daemon.Client.ApplyAsync("n", Join("later"));
        await daemon.RestartAsync();

        Assert.Equal((int)StatusCode.ResourceExhausted, refused.Code);
        Assert.Contains("a commit holds at most 805306368 bytes", refused.Message);
        var status = await daemon.Client.StatusAsync("n");
        Assert.Equal(
            (2UL, 2UL, 10_001u, 0), (later.Revision, status.Cursor.Revision, status.Nodes, status.Trees.Count));
    }

    [Fact]
    public async Task A_failure_and_a_restore_past_the_limit_are_made_and_reach_subscribers_and_the_next_start()
    {
        var (nodes, trees) = (TestEffort.Size(100, 10_000), TestEffort.Size(20, 300));
        await using var daemon =
            await DaemonProcess.StartAsync("--max-commit-bytes", $"{TestEffort.Size(200 << 10, 768 << 20)}");
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync("n", LongNamed(nodes));
        await daemon.Client.PipelineAsync(Spanning(0, trees).Select(tree => Request("n", tree)));
        using var subscriber = daemon.Client.Watch(new WatchRequest { Network = "n", Trees = { "t1" } });
        await subscriber.NextAsync();

        var failed = await daemon.Client.ApplyAsync("n", FailNode(LongId(0)));
        await subscriber.UntilAsync(failed.Revision);
        Assert.Equal((true, (uint)nodes), (failed.ChangesOmitted, subscriber.Mirror.Trees["t1"].Summary.Unattached));
        await daemon.Client.ApplyAsync("n", RestoreNode(LongId(0)));
        var last = await daemon.Client.ApplyAsync("n", Leave(LongId(nodes - 1)));
        await subscriber.UntilAsync(last.Revision);
        await daemon.RestartAsync();

        var status = await daemon.Client.StatusAsync("n");
        Assert.Equal((failed.Revision + 2, trees), (status.Cursor.Revision, status.Trees.Count));
        Assert.All([.. status.Trees.Values, subscriber.Mirror.Trees["t1"].Summary],
            summary => Assert.Equal((uint)nodes - 1, summary.Attached));
    }
}

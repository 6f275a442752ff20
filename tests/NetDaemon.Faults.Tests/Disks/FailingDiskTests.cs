using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.Testing.Histories;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Disks;

/// <summary>Under load the disk fails: writes are refused, reads go on, and nothing is lost when it is back.</summary>
public sealed class FailingDiskTests
{
    private static readonly string[] FailingFlushes = ["-e", "trace=fsync", "-e", "inject=fsync:error=EIO"];

    [Fact]
    public async Task A_full_disk_refuses_writes_also_across_a_restart_until_there_is_room()
    {
        using var disk = new SmallDisk();
        await using var daemon = await DaemonProcess.StartAsync(
            daemon => daemon.Wrapper = disk.Wrapper, "--data", Path.Combine(disk.Folder, "data"));

        await SurvivesAsync(daemon, "disk is full", fail: disk.Fill, mend: async () =>
        {
            await daemon.RestartAsync();
            await ReadsGoOnAsync(daemon.Client);
            disk.MakeRoom();
        });
    }

    [Fact]
    public async Task A_limit_on_the_size_of_files_refuses_writes_until_it_is_lifted()
    {
        Assert.SkipUnless(Tools.Works("prlimit", "--version"), "There is no prlimit.");
        await using var daemon = await DaemonProcess.StartAsync();

        await SurvivesAsync(
            daemon, "I/O error", fail: () => Limit("4096"), mend: () => Task.Run(() => Limit("unlimited")));

        void Limit(string bytes) => Assert.True(Tools.Works("prlimit", $"--pid={daemon.Id}", $"--fsize={bytes}:"));
    }

    [Fact]
    public async Task Failed_flushes_refuse_writes_until_one_works()
    {
        await using var strace = new Strace();
        await using var daemon = await DaemonProcess.StartAsync();

        await SurvivesAsync(daemon, "I/O error", () => strace.AttachAsync(daemon, FailingFlushes), strace.DetachAsync);
    }

    [Fact]
    public async Task What_a_read_missed_after_a_failed_flush_does_not_come_back_after_a_kill()
    {
        await using var strace = new Strace();
        await using var daemon = await DaemonProcess.StartAsync();
        daemon.ExpectedInLog = IsAboutTheJournal;
        await daemon.Client.CreateAsync("n");
        await strace.AttachAsync(daemon, FailingFlushes);
        await Assert.ThrowsAsync<RpcException>(() => daemon.Client.ApplyAsync("n", Join("ghost")));
        var before = await daemon.Client.StatusAsync("n");

        await daemon.RestartAsync();

        Assert.Equal(0u, before.Nodes);
        Assert.Equal(before, await daemon.Client.StatusAsync("n"));
    }

    private static bool IsAboutTheJournal(string line) =>
        line.Contains("The journal cannot be written", StringComparison.Ordinal);

    private static Task SurvivesAsync(DaemonProcess daemon, string cause, Action fail, Func<Task> mend) =>
        SurvivesAsync(daemon, cause, () => Task.Run(fail), mend);

    private static async Task SurvivesAsync(DaemonProcess daemon, string cause, Func<Task> fail, Func<Task> mend)
    {
        daemon.ExpectedInLog = IsAboutTheJournal;
        await daemon.Client.CreateAsync("quiet");
        await daemon.Client.ApplyAsync("quiet", Join("a"), Join("b", Link("a", "b")), Capacitated("t", 5, "a"));
        await using var load = new RecordingLoad(new LoadShape { BallastBytes = 500 }, daemon);
        await load.ProgressAsync();

        await fail();

        // It is larger than any room that the log may have left.
        var large = Enumerable.Range(0, 20).Select(index =>
            Join(new Node { Id = $"large{index}", Labels = { ["x"] = new string('x', 400_000) } }));
        var refusal = await Assert.ThrowsAsync<RpcException>(() => daemon.Client.ApplyAsync("quiet", large));
        Assert.Equal(StatusCode.Unavailable, refusal.StatusCode);
        Assert.Contains(cause, refusal.Status.Detail);
        await ReadsGoOnAsync(daemon.Client);
        await Eventually.HoldsAsync(
            () => daemon.Log.Any(line => line.Contains("Network a ", StringComparison.Ordinal)));

        await mend();
        await load.ProgressAsync();
        await daemon.RestartAsync();
        await load.CheckAsync();
        Assert.Equal(2UL, (await daemon.Client.ApplyAsync("quiet", Join("c"))).Revision);
    }

    private static async Task ReadsGoOnAsync(DaemonClient client)
    {
        var capacity = await client.Queries.CapacityAsync(
            new() { Network = "quiet", Pairs = { new NodePair { A = "a", B = "b" } } });
        Assert.Equal((1UL, true), (capacity.Revision, capacity.Answers[0].Connected));
        Assert.Equal("a", (await client.SnapshotAsync("quiet")).Trees["t"].ParentOf("b"));
        Assert.Equal(2u, (await client.StatusAsync("quiet")).Nodes);
    }
}

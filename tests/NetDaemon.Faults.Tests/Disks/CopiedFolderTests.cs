using NetDaemon.Storage.Sqlite;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Disks;

public sealed class CopiedFolderTests
{
    [Fact]
    public async Task A_cursor_from_a_later_state_gets_a_snapshot_and_the_next_restart_resumes()
    {
        using var copy = new TemporaryFolder();
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n", mesh: true);
        await daemon.Client.ApplyAsync("n", Join("root", 0, 0), Capacitated("t", 5, "root"));
        await daemon.KillAsync();
        Shell("cp -a \"$0\"/. \"$1\"", daemon.DataFolder, copy.Path);
        await daemon.RestartAsync();
        await daemon.Client.ApplyAsync("n", Join("lost", 1, 0));
        var mirror = new Mirror();
        var cursor = await FollowAsync(null, 2);
        await daemon.KillAsync();

        Shell("cp -a \"$1\"/. \"$0\"", daemon.DataFolder, copy.Path);
        await daemon.RestartAsync();
        await daemon.Client.PipelineAsync(Request("n", Join("other", 2, 0)), Request("n", Join("more", 3, 0)));

        cursor = await FollowAsync(cursor, 3);
        Assert.Equal((2, cursor), (mirror.Snapshots, (await daemon.Client.StatusAsync("n")).Cursor));
        await daemon.RestartAsync();
        await daemon.Client.ApplyAsync("n", Join("last", 4, 0));
        await FollowAsync(cursor, 4);
        Assert.Equal((2, $"{await daemon.Client.SnapshotAsync("n")}"), (mirror.Snapshots, $"{mirror}"));

        async Task<Cursor> FollowAsync(Cursor? after, ulong revision)
        {
            using var watch = daemon.Client.Watch(new() { Network = "n", After = after }, mirror);
            await watch.UntilAsync(revision);
            return watch.Cursor;
        }
    }

    /// <summary>The folder is $0, and $1 is a copy that was taken while its journal was open.</summary>
    [Theory]
    [InlineData("rm -r $0 && mv $1 $0", true)]
    [InlineData("rm -r $0 && cp -a $1 $0", true)]
    [InlineData("cp $1/* $0", true)]
    [InlineData("cp -a $1/. $0", true)]
    [InlineData("mv $1/netd.db* $1/netd.count $0", true)]
    [InlineData("rm $0/netd.count", true)]
    [InlineData("touch $0/netd.place", true)]
    [InlineData("rm $0/netd.place && touch $0/netd.place", true)]
    [InlineData("rm -r $0 && mv $1 $0 && rm $0/netd.place", false)]
    [InlineData("mv $0 $0.moved && mv $0.moved $0", false)]
    [InlineData("chmod -R go-r $0 && chown -R $(id -u) $0", false)]
    public async Task Cursors_get_a_new_history_only_in_a_copy(string command, bool isCopy)
    {
        using var parent = new TemporaryFolder();
        var (folder, copy) = (Path.Combine(parent.Path, "data"), Path.Combine(parent.Path, "copy"));
        using (var journal = new SqliteJournal(folder))
        {
            await journal.CreateAsync(new() { History = "h", Network = new() { Name = "n" } });
            Shell("cp -a \"$0\" \"$1\"", folder, copy);
        }

        // A file's time of birth goes by a coarse clock.
        await Task.Delay(20);
        Shell(command, folder, copy);

        using var reopened = new SqliteJournal(folder);
        Assert.Equal(isCopy, Assert.Single(reopened.ReadNetworks()).Header.CursorHistory.Length > 0);
    }

    private static void Shell(string command, string folder, string copy)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux tells when a file was born.");
        Assert.True(Tools.Works("sh", "-c", command, folder, copy));
    }
}

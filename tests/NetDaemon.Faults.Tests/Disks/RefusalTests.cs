using NetDaemon.Storage.Sqlite;
using NetDaemon.Testing;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Disks;

/// <summary>What the operator sees of a folder that is refused.</summary>
public sealed class RefusalTests
{
    [Fact]
    public async Task A_damaged_log_is_refused_in_one_line_until_the_operator_accepts_the_loss()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync("n", Join("kept"));
        await daemon.Client.ApplyAsync("n", Join("lost"));
        await daemon.KillAsync();
        var log = Path.Combine(daemon.DataFolder, $"{DataFolder.DatabaseName}-wal");
        Folders.Flip(log, (await File.ReadAllBytesAsync(log)).AsSpan().IndexOf("lost"u8));

        Assert.Contains(
            "is damaged: netd.db and its log hold 3 of the 4 transactions that were written. "
            + "Restore a backup, or delete netd.count",
            await RefusalAsync(daemon.DataFolder));

        Assert.True(Salvaged.From(daemon.DataFolder) is { Report.Length: > 0 } salvaged && salvaged.Has("n", 1));
        File.Delete(Path.Combine(daemon.DataFolder, TransactionCount.FileName));
        await daemon.RestartAsync();
        Assert.Equal(1UL, (await daemon.Client.StatusAsync("n")).Cursor.Revision);
    }

    [Fact]
    public async Task A_newer_format_is_refused_in_one_line()
    {
        using var folder = await SampleFolder.MakeAsync(Ending.Stopped, new Random(0));
        using (var database = new Database(Path.Combine(folder.Path, DataFolder.DatabaseName)))
        {
            database.Execute("PRAGMA user_version = 3; ALTER TABLE segments ADD COLUMN later");
        }

        Assert.Contains("format version 3, and this release reads versions 1 to 2", await RefusalAsync(folder.Path));
    }

    private static async Task<string> RefusalAsync(string folder)
    {
        var before = Folders.Fingerprint(folder);
        var result =
            await Netd.RunAsync(["serve", "--data", folder, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"]);
        Assert.Equal((1, before), (result.Status, Folders.Fingerprint(folder)));
        return Assert.Single(result.Errors.Trim().Split('\n'));
    }
}

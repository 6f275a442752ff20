using System.IO.Compression;
using Google.Protobuf;
using NetDaemon.Storage;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Disks;

public sealed class SalvageTests
{
    private const string OfB = "history = 'b'";

    [Fact]
    public async Task A_folder_that_release_0_2_0_left_with_a_gap_is_refused_salvaged_and_restored()
    {
        using var damaged = new TemporaryFolder();
        using var other = new TemporaryFolder();
        await ZipFile.ExtractToDirectoryAsync(Fixtures.GapWriter.Archive, damaged.Path);
        var (before, file) = (Folders.Fingerprint(damaged.Path), Path.Combine(other.Path, "saved"));

        var check = await Netd.RunAsync(["check", damaged.Path]);
        var inside = await Netd.RunAsync(["salvage", damaged.Path, "--out", Path.Combine(damaged.Path, "netd.db")]);
        var salvage = await Netd.RunAsync(["salvage", damaged.Path, "--out", file]);

        Assert.Equal((1, 2, 0), (check.Status, inside.Status, salvage.Status));
        Assert.Equal(before, Folders.Fingerprint(damaged.Path));
        Assert.Contains("Network gap lacks revisions 2 to 4: revision 2 is missing", salvage.Output);
        Assert.DoesNotContain("Network healthy", salvage.Output);
        var start =
            await Netd.RunAsync(["serve", "--data", damaged.Path, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"]);
        Assert.All(
            [check.Errors, start.Errors],
            refusal => Assert.Contains($"revision 2 is missing. `netd salvage {damaged.Path} --out FILE`", refusal));

        var restored = Path.Combine(other.Path, "data");
        Assert.Equal(0, (await Netd.RunAsync(["restore", file, "--data", restored])).Status);
        await using var daemon = await DaemonProcess.StartAsync("--data", restored);
        foreach (var name in new[] { "gap", "healthy" })
        {
            using var watch = daemon.Client.Watch(new() { Network = name, IncludeEvents = true });
            var served = await File.ReadAllTextAsync(Path.Combine(damaged.Path, "served", $"{name}.json"));
            Assert.Equal(Update.Parser.ParseJson(served), await watch.NextAsync());
        }

        Assert.Equal(2UL, (await daemon.Client.ApplyAsync("gap", Join("next"))).Revision);
    }

    [Theory]
    [InlineData($"UPDATE segments SET checksum = 1 WHERE {OfB} AND first_revision = 9", 8, "revision 9 is missing")]
    [InlineData($"UPDATE segments SET checksum = 1 WHERE {OfB} AND first_revision = 11", 10, "rows: 1")]
    [InlineData($"DELETE FROM segments WHERE {OfB} AND first_revision = 7", 6, "LastRevision = 12")]
    [InlineData($"UPDATE segments SET checksum = 1 WHERE {OfB} AND first_revision = 5", 12, "rows: 1")]
    [InlineData($"UPDATE snapshot_parts SET checksum = 1 WHERE {OfB} AND part = 0", null, "its snapshot is damaged")]
    [InlineData($"UPDATE networks SET checksum = 1 WHERE {OfB}", null, "its header is lost")]
    public async Task A_lost_row_costs_only_what_rests_on_it(string damage, int? revision, string report)
    {
        using var folder = await SampleFolder.MakeAsync(Ending.Stopped, new Random(0));

        // Rebuilding the file takes away the copies of rows that its free space held.
        Change(folder, database => database.Execute($"{damage}; VACUUM"));

        var salvaged = Salvaged.From(folder.Path);
        Assert.Equal(revision is null ? "a 12" : $"a 12, b {revision}", salvaged.Revisions);
        Assert.Contains(report, salvaged.Report);
    }

    [Fact]
    public async Task The_commits_stand_in_for_a_damaged_snapshot_while_all_are_kept()
    {
        await using var daemon = await DaemonProcess.StartAsync("--snapshot-after", "1");
        await daemon.Client.CreateAsync("n");
        await daemon.Client.PipelineAsync(Enumerable.Range(0, 30).Select(node => Request("n", Join($"{node}"))));
        await daemon.TerminateAsync();
        using (var database = new Database(Path.Combine(daemon.DataFolder, DataFolder.DatabaseName)))
        {
            Assert.NotEqual(0, database.Execute("UPDATE snapshot_parts SET checksum = 1"));
            database.Execute("VACUUM");
        }

        Assert.True(Salvaged.From(daemon.DataFolder).Has("n", 30));
    }

    [Theory]
    [InlineData("an unknown node", "revision 14 cannot be rebuilt")]
    [InlineData("a tree that is not valid", "tree t is not valid at revision 14")]
    [InlineData("a gap within a row", "revision 14 is missing")]
    public async Task A_commit_that_does_not_fit_ends_its_network(string fault, string report)
    {
        using var folder = await SampleFolder.MakeAsync(Ending.Stopped, new Random(0));
        var commits = Enumerable.Range(13, 5).Select(next => new Commit { Revision = (ulong)next }).ToList();
        commits[1].Events.Add(fault == "an unknown node" ? Leave("nobody") : FailNode("n2"));
        commits.RemoveAll(commit => fault == "a gap within a row" && commit.Revision == 14);
        var (count, data) = Segments.Pack(commits.ConvertAll(commit => commit.ToByteArray())).Single();
        Change(folder, database =>
            new Row("b", 13, 12 + count, data).Write(database, "INSERT INTO segments VALUES ($1, $2, $3, $4, $5)"));

        var salvaged = Salvaged.From(folder.Path);

        Assert.Equal("a 12, b 13", salvaged.Revisions);
        Assert.Contains(report, salvaged.Report);
        using var journal = SqliteJournal.OpenReadOnly(folder.Path);
        var refusal = Assert.Throws<JournalException>(() => Server.Backups.Inspection.Of(journal, default));
        Assert.Contains("netd salvage", refusal.Message);
    }

    [Theory]
    [InlineData(Ending.Stopped, "netd.db", 0, 4096)]
    [InlineData(Ending.KilledInALaterRun, "netd.db-wal", 0, 32)]
    [InlineData(Ending.KilledInALaterRun, "netd.db-wal", 48, 8)]
    public async Task Damage_that_only_hides_rows_from_sqlite_costs_nothing(
        Ending ending, string file, int offset, int bytes)
    {
        using var folder = await SampleFolder.MakeAsync(ending, new Random(0));
        Folders.Wipe(Path.Combine(folder.Path, file), offset, bytes);

        Assert.Throws<JournalException>(() => SqliteJournal.OpenReadOnly(folder.Path));
        Assert.Equal("a 12, b 12", Salvaged.From(folder.Path).Revisions);
    }

    [Fact]
    public async Task A_lost_log_leaves_what_the_database_holds()
    {
        using var folder = await SampleFolder.MakeAsync(Ending.KilledInALaterRun, new Random(0));
        File.Delete(Path.Combine(folder.Path, "netd.db-wal"));

        var salvaged = Salvaged.From(folder.Path);

        Assert.Equal("a 12", salvaged.Revisions);
        Assert.Matches(@"the last \d+ are lost", salvaged.Report);
    }

    private static void Change(TemporaryFolder folder, Action<Database> change)
    {
        using var database = new Database(Path.Combine(folder.Path, DataFolder.DatabaseName));
        change(database);
    }
}

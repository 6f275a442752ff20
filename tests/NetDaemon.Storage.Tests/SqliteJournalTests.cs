using NetDaemon.Storage.Sqlite;
using NetDaemon.Testing;

namespace NetDaemon.Storage.Tests;

public sealed class SqliteJournalTests : JournalTests, IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private string DatabaseFile => Path.Combine(_folder.Path, DataFolder.DatabaseName);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("PRAGMA user_version = 2", "has format version 2, and this release reads version 1")]
    [InlineData("PRAGMA application_id = 5", "is not a NetDaemon journal")]
    [InlineData(
        "UPDATE segments SET data = x'01000000090100000009' WHERE first_revision = 3", "a commit fails its checksum")]
    [InlineData("DELETE FROM segments WHERE first_revision = 3", "revision 3 is missing")]
    [InlineData("DELETE FROM snapshot_parts WHERE part = 0", "the snapshot of network n lacks part 1")]
    [InlineData("DELETE FROM snapshot_parts WHERE part = 1", "the snapshot of network n lacks its last parts")]
    [InlineData("UPDATE networks SET snapshot_revision = 2", "a network's header fails its checksum")]
    public async Task Damaged_or_newer_data_is_refused_by_name(string damage, string message)
    {
        await FillAsync();
        using (var database = new Database(DatabaseFile))
        {
            database.Execute(damage);
        }

        Assert.Contains(message, Assert.Throws<JournalException>(ReadAll).Message);
    }

    [Fact]
    public async Task A_file_that_is_no_database_is_refused_and_left_alone()
    {
        var text = new string('x', 5000);
        await File.WriteAllTextAsync(DatabaseFile, text);

        Assert.Contains($"The data in {_folder.Path} is damaged", Assert.Throws<JournalException>(ReadAll).Message);
        Assert.Equal(text, await File.ReadAllTextAsync(DatabaseFile));
    }

    [Fact]
    public async Task A_large_snapshot_and_a_long_log_go_whole_though_they_go_in_slices()
    {
        using (var journal = new SqliteJournal(_folder.Path))
        {
            await journal.CreateAsync(new() { History = "h", Network = new() { Name = "n" } });
            await Task.WhenAll(Enumerable.Range(1, 600).Select(next => journal.AppendAsync("h", (ulong)next, [[1]])));
            await journal.SaveSnapshotAsync("h", 100, Enumerable.Repeat<byte[]>([2], 21));
            await journal.SaveSnapshotAsync("h", 550, Enumerable.Repeat<byte[]>([3], 9));
            await journal.TrimAsync("h", 512);

            Assert.Equal(Enumerable.Range(513, 88), journal.ReadCommits("h").Select(commit => (int)commit.Revision));
        }

        using var database = new Database(DatabaseFile);
        Assert.Equal(9, database.Number("SELECT count(*) FROM snapshot_parts"));
    }

    internal override Task<IJournal> OpenAsync() => Task.FromResult<IJournal>(new SqliteJournal(_folder.Path));

    private void ReadAll()
    {
        using var journal = new SqliteJournal(_folder.Path);
        _ = journal.ReadSnapshot(journal.ReadNetworks()[0]).Count() + journal.ReadCommits("h").Count();
    }
}

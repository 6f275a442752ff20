using NetDaemon.Storage.Sqlite;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;

namespace NetDaemon.Storage.Tests;

public sealed class SqliteJournalTests : IDisposable
{
    private static readonly NetworkHeader Header = new() { History = "h", Network = new() { Name = "n" } };

    private readonly TemporaryFolder _folder = new();

    private string DatabaseFile => Path.Combine(_folder.Path, DataFolder.DatabaseName);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task What_was_written_is_read_after_reopening_and_trimming_stops_at_the_snapshot()
    {
        await FillAsync();
        using var journal = new SqliteJournal(_folder.Path);
        Assert.Equal([1UL, 2, 3, 4, 5, 6], journal.ReadCommits("h").Select(commit => commit.Revision));

        await journal.TrimAsync("h", 6);

        var stored = Assert.Single(journal.ReadNetworks());
        Assert.Equal(new StoredNetwork(Header, 4, 3), stored);
        Assert.Equal([[7], [8, 9]], journal.ReadSnapshot(stored));
        Assert.Equal([[5], [6]], journal.ReadCommits("h").Select(commit => commit.Commit));
    }

    [Fact]
    public async Task An_interrupted_snapshot_leaves_the_previous_one()
    {
        await FillAsync();
        using var journal = new SqliteJournal(_folder.Path);

        await Assert.ThrowsAsync<OperationCanceledException>(() => journal.SaveSnapshotAsync(
            "h",
            6,
            Enumerable.Range(0, 3).Select(part => part < 2 ? new byte[1] : throw new OperationCanceledException())));

        Assert.Equal([[7], [8, 9]], journal.ReadSnapshot(journal.ReadNetworks()[0]));
    }

    [Fact]
    public async Task A_failed_append_writes_nothing_and_the_journal_goes_on()
    {
        await FillAsync();
        using var journal = new SqliteJournal(_folder.Path);

        // The second of its segments ends at a revision that is taken.
        await Assert.ThrowsAsync<JournalException>(() => journal.AppendAsync("h", 5, [new byte[300_000], [0]]));
        await journal.AppendAsync("h", 7, [[7]]);

        Assert.Equal([1, 2, 3, 4, 5, 6, 7], journal.ReadCommits("h").Select(commit => (int)commit.Commit.Single()));
    }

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

    private void ReadAll()
    {
        using var journal = new SqliteJournal(_folder.Path);
        _ = journal.ReadSnapshot(journal.ReadNetworks()[0]).Count() + journal.ReadCommits("h").Count();
    }

    private async Task FillAsync()
    {
        using var journal = new SqliteJournal(_folder.Path);
        await journal.CreateAsync(Header);
        for (byte first = 1; first < 6; first += 2)
        {
            await journal.AppendAsync("h", first, [[first], [(byte)(first + 1)]]);
        }

        await journal.SaveSnapshotAsync("h", 2, [[1], [2], [3]]);
        await journal.SaveSnapshotAsync("h", 4, [[7], [8, 9]]);
    }
}

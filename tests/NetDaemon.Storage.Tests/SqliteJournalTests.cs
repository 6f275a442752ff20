using Google.Protobuf;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;

namespace NetDaemon.Storage.Tests;

public sealed class SqliteJournalTests : JournalTests, IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private string DatabaseFile => Path.Combine(_folder.Path, DataFolder.DatabaseName);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("PRAGMA user_version = 3", "has format version 3, and this release reads versions 1 to 2")]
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

    [Theory]
    [InlineData("h", new ulong[] { 8 }, "revision 8 does not follow its last, which is 6")]
    [InlineData("h", new ulong[] { 6, 7 }, "revision 6 does not follow its last, which is 6")]
    [InlineData("h", new ulong[] { 7, 300 }, "revision 300 in the place of 8")]
    [InlineData("deleted", new ulong[] { 1 }, "holds no network")]
    public async Task A_commit_that_does_not_follow_is_refused_and_its_group_is_written(
        string history, ulong[] revisions, string message)
    {
        await FillAsync();
        using var journal = new SqliteJournal(_folder.Path);
        await journal.CreateAsync(new() { History = "other", Network = new() { Name = "other" } });

        var appends = Enumerable.Range(1, 200).Select(next => next == 100
            ? journal.AppendAsync(history, revisions[0], [.. revisions.Select(Encoded)])
            : journal.AppendAsync("other", (ulong)(next < 100 ? next : next - 1), [[1]])).ToList();

        Assert.Contains(message, (await Assert.ThrowsAsync<JournalException>(() => appends[99])).Message);
        await Task.WhenAll(appends.Where(append => append != appends[99]));
        await journal.AppendAsync("h", 7, [Encoded(7)]);
        Assert.Equal((7, 199), (journal.ReadCommits("h").Count(), journal.ReadCommits("other").Count()));

        static byte[] Encoded(ulong revision) => new Commit { Revision = revision }.ToByteArray();
    }

    [Theory]
    [InlineData(7)]
    [InlineData(3)]
    public async Task A_snapshot_ahead_of_the_log_or_behind_the_last_one_is_refused(ulong revision)
    {
        await FillAsync();
        using var journal = new SqliteJournal(_folder.Path);

        await Assert.ThrowsAsync<JournalException>(() => journal.SaveSnapshotAsync("h", revision, [[1]]));

        Assert.Equal(new StoredNetwork(Header, 4, 3), Assert.Single(journal.ReadNetworks()));
    }

    [Fact]
    public async Task The_writer_outlives_a_lack_of_memory_even_in_reporting_it()
    {
        using var folder = new DataFolder(_folder.Path, isReadOnly: false);
        using var writer = new GroupWriter(folder.Open()!);

        foreach (var fault in new Exception[] { new InsufficientMemoryException(), new UnspeakableException() })
        {
            var failure = await Assert.ThrowsAsync<JournalException>(() => writer.WriteAsync(database =>
            {
                database.Execute("INSERT INTO networks VALUES ('half', 0, 0, x'', 0)");
                throw fault;
            }));
            Assert.IsType<InsufficientMemoryException>(failure.InnerException);
        }

        await writer.WriteAsync(database => Assert.Equal(0, database.Number("SELECT count(*) FROM networks")));
    }

    [Fact]
    public async Task A_snapshot_takes_the_place_of_the_next_commit_at_once_or_not_at_all()
    {
        await FillAsync();
        using (var journal = new SqliteJournal(_folder.Path))
        {
            await Assert.ThrowsAsync<JournalException>(() => journal.ReplaceAsync("h", 4, [[0]]));
            await Assert.ThrowsAsync<JournalException>(() => journal.ReplaceAsync("h", 8, [[0]]));
            var cutOff = Enumerable.Range(0, 4).Select(part => part < 3 ? new byte[1] : throw new TimeoutException());
            await Assert.ThrowsAsync<TimeoutException>(() => journal.ReplaceAsync("h", 7, cutOff));
            Assert.Equal([[7], [8, 9]], journal.ReadSnapshot(journal.ReadNetworks()[0]));
            Assert.Equal(6, journal.ReadCommits("h").Count());

            Assert.Equal(2, await journal.ReplaceAsync("h", 7, [[1], [2]]));
            await journal.AppendAsync("h", 8, [[3]]);
        }

        using var reopened = await OpenAsync();
        Assert.Equal(new StoredNetwork(Header, 7, 2), Assert.Single(reopened.ReadNetworks()));
        Assert.Equal([[1], [2]], reopened.ReadSnapshot(reopened.ReadNetworks()[0]));
        Assert.Equal(8UL, Assert.Single(reopened.ReadCommits("h")).Revision);
    }

    [Fact(Explicit = true)]
    public async Task The_largest_commits_come_back_and_a_larger_one_is_refused()
    {
        var largest = new byte[SqliteJournal.LargestCommitBytes];
        new Random(0).NextBytes(largest.AsSpan(1));
        byte[][] commits = [new byte[262_000], largest, largest, largest];
        using var journal = await OpenAsync();
        await journal.CreateAsync(Header);

        await journal.AppendAsync("h", 1, commits);

        await Assert.ThrowsAsync<JournalException>(() => journal.AppendAsync("h", 5, [new byte[largest.Length + 1]]));
        Assert.Equal(4, journal.ReadCommits("h").Count(read => read.Commit.SequenceEqual(commits[read.Revision - 1])));
    }

    internal override Task<IJournal> OpenAsync() => Task.FromResult<IJournal>(new SqliteJournal(_folder.Path));

    private void ReadAll()
    {
        using var journal = new SqliteJournal(_folder.Path);
        _ = journal.ReadSnapshot(journal.ReadNetworks()[0]).Count() + journal.ReadCommits("h").Count();
    }

    private sealed class UnspeakableException : Exception
    {
        public override string Message => throw new InsufficientMemoryException();
    }
}

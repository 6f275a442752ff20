using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Tests;

/// <summary>What every journal must do.</summary>
public abstract class JournalTests
{
    internal static readonly NetworkHeader Header = new() { History = "h", Network = new() { Name = "n" } };

    [Fact]
    public async Task What_was_written_is_read_after_reopening_and_trimming_stops_at_the_snapshot()
    {
        await FillAsync();
        using var journal = await OpenAsync();
        Assert.Equal([1UL, 2, 3, 4, 5, 6], journal.ReadCommits("h").Select(commit => commit.Revision));

        await journal.TrimAsync("h", 6);

        var stored = Assert.Single(journal.ReadNetworks());
        Assert.Equal(new StoredNetwork(Header, 4, 3), stored);
        Assert.Equal([[7], [8, 9]], journal.ReadSnapshot(stored));
        Assert.Equal([[5], [6]], journal.ReadCommits("h").Select(commit => commit.Commit));
    }

    [Fact]
    public async Task The_format_version_rises_only_when_asked_and_all_that_was_written_stays()
    {
        await FillAsync();
        using (var journal = await OpenAsync())
        {
            await journal.RaiseFormatAsync(1);
            Assert.Equal(1, journal.FormatVersion);
            await Task.WhenAll(journal.RaiseFormatAsync(2), journal.RaiseFormatAsync(2));
            await journal.RaiseFormatAsync(1);
            await journal.AppendAsync("h", 7, [[7]]);
        }

        using var reopened = await OpenAsync();

        Assert.Equal([[7], [8, 9]], reopened.ReadSnapshot(Assert.Single(reopened.ReadNetworks())));
        Assert.Equal(Enumerable.Range(1, 7), reopened.ReadCommits("h").Select(commit => (int)commit.Revision));
        Assert.Equal(2, reopened.FormatVersion);
    }

    [Fact]
    public async Task An_interrupted_snapshot_leaves_the_previous_one()
    {
        await FillAsync();
        using var journal = await OpenAsync();

        await Assert.ThrowsAsync<OperationCanceledException>(() => journal.SaveSnapshotAsync(
            "h",
            6,
            Enumerable.Range(0, 3)
                .Select(part => part < 2 ? new byte[400_000] : throw new OperationCanceledException())));

        Assert.Equal([[7], [8, 9]], journal.ReadSnapshot(journal.ReadNetworks()[0]));
    }

    [Fact]
    public async Task A_failed_append_writes_nothing_and_the_journal_goes_on()
    {
        await FillAsync();
        using var journal = await OpenAsync();

        // In SQLite, the second of its segments ends at a revision that is taken.
        await Assert.ThrowsAsync<JournalException>(() => journal.AppendAsync("h", 5, [new byte[300_000], [0]]));
        await TakeOverAsync(journal);
        await journal.AppendAsync("h", 7, [[7]]);

        Assert.Equal([1, 2, 3, 4, 5, 6, 7], journal.ReadCommits("h").Select(commit => (int)commit.Commit.Single()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_snapshot_saved_beforehand_comes_with_the_network_unless_the_daemon_stopped(bool stops)
    {
        using (var journal = await OpenAsync())
        {
            await journal.SaveSnapshotAsync("h", 9, [[1], [2, 3]]);
            Assert.Empty(journal.ReadNetworks());
            await (stops ? Task.CompletedTask : journal.CreateAsync(Header));
        }

        using var reopened = await OpenAsync();
        await (stops ? reopened.CreateAsync(Header) : Task.CompletedTask);

        var stored = Assert.Single(reopened.ReadNetworks());
        Assert.Equal(stops ? new StoredNetwork(Header, 0, 0) : new StoredNetwork(Header, 9, 3), stored);
        Assert.Equal(stops ? [] : [[1], [2, 3]], reopened.ReadSnapshot(stored));
    }

    [Fact]
    public async Task Commits_and_parts_of_any_size_and_number_come_back_as_they_were()
    {
        // Around one value of etcd, beyond one of its requests, and more than it takes operations.
        int[] sizes = [1, (512 << 10) - 9, (512 << 10) - 4, 512 << 10, 0, 4_000_000, .. Enumerable.Range(0, 300)];
        var random = new Random(1);
        var items = Array.ConvertAll(sizes, size => random.GetItems<byte>([1, 2, 3], size));
        using var journal = await OpenAsync();
        await journal.CreateAsync(Header);

        await journal.AppendAsync("h", 1, items);
        for (var index = 0; index < 20; index++)
        {
            await journal.AppendAsync("h", (ulong)(items.Length + index + 1), [items[index]]);
        }

        var bytes = await journal.SaveSnapshotAsync("h", 2, items);

        Assert.Equal(sizes.Sum(), bytes);
        Assert.Equal(
            Digests([.. items, .. items[..20]]), Digests(journal.ReadCommits("h").Select(read => read.Commit)));
        Assert.Equal(Digests(items), Digests(journal.ReadSnapshot(journal.ReadNetworks()[0])));

        static IEnumerable<ulong> Digests(IEnumerable<byte[]> all) =>
            all.Select(item => System.IO.Hashing.XxHash3.HashToUInt64(item));
    }

    [Fact]
    public async Task Many_networks_are_written_at_once_and_one_is_deleted_without_harm_to_those_named_like_it()
    {
        string[] names =
            ["a", "a/", "a/b", "a0", "a%2F", "a.", .. Enumerable.Range(0, 300).Select(number => $"{number}")];
        using var journal = await OpenAsync();
        await Task.WhenAll(names.Select(async (name, index) =>
        {
            await journal.CreateAsync(new() { History = name, Network = new() { Name = name } });
            await journal.AppendAsync(name, 1, [BitConverter.GetBytes(index)]);
        }));

        await journal.DeleteAsync("a");

        Assert.Equal(names[1..].Order(), journal.ReadNetworks().Select(stored => stored.Header.History).Order());
        Assert.Empty(journal.ReadCommits("a"));
        Assert.All(
            Enumerable.Range(1, 30),
            index => Assert.Equal(index, BitConverter.ToInt32(journal.ReadCommits(names[index]).Single().Commit)));
    }

    /// <summary>The same journal each time, as the only one that writes to it.</summary>
    internal abstract Task<IJournal> OpenAsync();

    /// <summary>What a journal needs before it writes again after a failure.</summary>
    internal virtual Task TakeOverAsync(IJournal journal) => Task.CompletedTask;

    /// <summary>Six commits, two at a time, and a snapshot of the fourth.</summary>
    protected async Task FillAsync()
    {
        using var journal = await OpenAsync();
        await journal.CreateAsync(Header);
        for (byte first = 1; first < 6; first += 2)
        {
            await journal.AppendAsync("h", first, [[first], [(byte)(first + 1)]]);
        }

        await journal.SaveSnapshotAsync("h", 2, [[1], [2], [3]]);
        await journal.SaveSnapshotAsync("h", 4, [[7], [8, 9]]);
    }
}

using NetDaemon.Storage.Sqlite;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;

namespace NetDaemon.Storage.Tests;

/// <summary>A snapshot that is saved before its network is created.</summary>
public sealed class LoadedSnapshotTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_comes_with_the_network_unless_the_daemon_stopped_in_between(bool stops)
    {
        using var folder = new TemporaryFolder();
        var header = new NetworkHeader { History = "h", Network = new() { Name = "n" } };
        using (var journal = new SqliteJournal(folder.Path))
        {
            await journal.SaveSnapshotAsync("h", 1, [[1], [2, 3]]);
            Assert.Empty(journal.ReadNetworks());
            await (stops ? Task.CompletedTask : journal.CreateAsync(header));
        }

        using var reopened = new SqliteJournal(folder.Path);
        await (stops ? reopened.CreateAsync(header) : Task.CompletedTask);

        var stored = Assert.Single(reopened.ReadNetworks());
        Assert.Equal(stops ? new StoredNetwork(header, 0, 0) : new StoredNetwork(header, 1, 3), stored);
        Assert.Equal(stops ? [] : [[1], [2, 3]], reopened.ReadSnapshot(stored));
    }
}

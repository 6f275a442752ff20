using System.Collections.Concurrent;
using NetDaemon.Storage.Etcd;
using NetDaemon.Testing;
using Record = NetDaemon.Storage.V1.Record;

namespace NetDaemon.Storage.Tests;

public sealed partial class EtcdJournalTests
{
    [Fact]
    public async Task The_feed_tells_each_change_in_order_before_the_barrier_passes()
    {
        using var writer = Open();
        await writer.CheckFormatAsync();
        using var follower = new Follower(Open());
        await follower.PassAsync();

        await writer.CreateAsync(Header);
        await writer.AppendAsync("h", 1, [[1], [2]]);
        await writer.AppendAsync("h", 3, [[3]]);
        await writer.DeleteAsync("h");

        Assert.Equal(["h at 0", "h at 2 from 1", "h at 3 from 3", "h is gone"], await follower.PassAsync());
    }

    [Fact]
    public async Task The_feed_reads_again_where_the_clock_skips()
    {
        await FillAsync();
        using var writer = (EtcdJournal)await OpenAsync();
        using var follower = new Follower(Open());
        await follower.PassAsync();

        // To the feed, a clock that starts again is as one whose ticks a watch has lost.
        await writer.Store.Etcd.RunAsync(Ops.Delete(writer.Store.Keys.Clock));
        await writer.AppendAsync("h", 7, [[7]]);

        await Eventually.HoldsAsync(() => Task.FromResult(follower.Heard.Contains("h at 7")));
        var heard = await follower.PassAsync();

        // The barrier may look between the two steps, and find the clock gone.
        Assert.Matches("^the watch has a gap$|deleted while etcd was full", heard[0]);
        Assert.Equal("h at 7", heard[^1]);
    }

    [Fact]
    public async Task Deletions_without_a_put_are_heard_before_the_barrier_passes_and_leave_nothing()
    {
        string[] names = ["a", "b", "c"];
        using var writer = Open();
        await Task.WhenAll(names.Select(name =>
            writer.CreateAsync(new() { History = name, Network = new() { Name = name } })));
        await Task.WhenAll(names.Select(name => writer.AppendAsync(name, 1, [[1]])));
        using var follower = new Follower(Open());
        await follower.PassAsync();

        // The second finds the clock gone already, and the third is followed at once by a put that starts it again.
        foreach (var name in names)
        {
            var keys = writer.Store.Keys;
            await new Sweeper(writer.Store).EraseAsync(
                name,
                Ops.Holds(keys.Name(name), Ops.Text(name)),
                [keys.Name(name), keys.Networks + name, keys.Owners + name, keys.Heads + name]);
            await (name == "c" ? writer.Store.Committer.CommitAsync(new()) : Task.CompletedTask);

            Assert.Contains($"{name} is gone", await follower.PassAsync());
        }

        Assert.Equal(["format", "watched/clock"], KeysOf(writer).Where(key => !key.Contains("members/")));
    }

    [Fact]
    public async Task A_snapshot_in_place_of_a_commit_ends_the_old_log_and_followers_hear_of_it()
    {
        await FillAsync();
        using var writer = (EtcdJournal)await OpenAsync();
        using var follower = new Follower(Open());
        await follower.PassAsync();

        Assert.Equal(3, await writer.ReplaceAsync("h", 7, [[1], [2, 3]]));

        Assert.Equal(["the watch has a gap", "h at 7"], await follower.PassAsync());
        Assert.Equal(new StoredNetwork(Header, 7, 3), follower.Journal.ReadNetworks().Single());
        Assert.Equal([[1], [2, 3]], follower.Journal.ReadSnapshot(follower.Journal.ReadNetworks()[0]));
        Assert.Empty(follower.Journal.ReadCommits("h"));
        await writer.AppendAsync("h", 8, [[8]]);
        Assert.Equal(["h at 8 from 8"], await follower.PassAsync());
        Assert.Equal([8UL], writer.ReadCommits(writer.Read("h"), after: 3).Select(commit => commit.Revision));
        Assert.Single(KeysOf(writer), key => key.StartsWith("snapshots/", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_feed_reads_again_after_a_compaction_and_finds_what_came_and_went()
    {
        await FillAsync();
        using var proxy = new EtcdProxy(etcd.Process.Urls);
        using var writer = Open();
        using var follower = new Follower(Open(proxy.Url));
        await follower.PassAsync();

        proxy.Silence();
        follower.Journal.Store.Etcd.Drop(follower.Journal.Store.Etcd.Connection);
        await writer.DeleteAsync("h");
        await writer.CreateAsync(new() { History = "again", Network = Header.Network });
        var now = await writer.Store.Etcd.RunAsync(Ops.Get("x"));
        await etcd.Process.ControlAsync("compact", $"{now.Header.Revision}");
        proxy.Resume();

        Assert.Equal(["h is gone", "again at 0"], (await follower.PassAsync())[1..]);
    }

    private sealed class Follower : IFeedReader, IDisposable
    {
        private readonly ReadBarrier _barrier;

        public Follower(EtcdJournal journal)
        {
            var feed = new Feed(Journal = journal, this);
            _barrier = new ReadBarrier(journal.Store, feed, _ => { });
            _ = Task.WhenAll(feed.RunAsync(), _barrier.RunAsync());
        }

        public EtcdJournal Journal { get; }

        public ConcurrentQueue<string> Heard { get; } = [];

        /// <summary>What it has heard since the last time.</summary>
        public async Task<string[]> PassAsync()
        {
            await _barrier.PassAsync(Netd.Patience, CancellationToken.None);
            var heard = Heard.ToArray();
            Heard.Clear();
            return heard;
        }

        public void Changed(Listing listing, Record? appended) => Heard.Enqueue(
            $"{listing.History} at {listing.Head.Revision}"
            + (appended is null ? "" : $" from {appended.FirstRevision}"));

        public void Deleted(string history) => Heard.Enqueue($"{history} is gone");

        public void Rereading(string because) => Heard.Enqueue(because);

        public void Dispose() => Journal.Dispose();
    }
}

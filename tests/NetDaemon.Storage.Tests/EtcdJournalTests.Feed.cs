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
        using var writer = await OpenAsync();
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
        Assert.Equal(["the watch has a gap", "h at 7"], await follower.PassAsync());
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

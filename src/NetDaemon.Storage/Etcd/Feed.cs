using Etcdserverpb;
using Grpc.Core;
using Mvccpb;
using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Etcd;

/// <summary>Hears of the networks' changes, one at a time and in etcd's order. It must not block.</summary>
internal interface IFeedReader
{
    /// <param name="appended">The record that led there, if it was one. Records may be skipped.</param>
    void Changed(Listing listing, Record? appended);

    void Deleted(string history);

    /// <summary>The watch could not be trusted, so all listings are read again.</summary>
    void Rereading(string because);
}

/// <summary>
/// Follows all networks through one watch, which it does not trust: the clock's version has to rise by one with each
/// transaction, and each record has to follow its network's head. Otherwise it reads the listings again.
/// A deletion from a full etcd deletes the clock, and while that is absent no watch tells what has changed.
/// </summary>
internal sealed class Feed(EtcdJournal journal, IFeedReader reader)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestStall = TimeSpan.FromSeconds(2);

    private readonly EtcdClient _etcd = journal.Store.Etcd;
    private readonly Keys _keys = journal.Store.Keys;
    private readonly Lock _lock = new();
    private Dictionary<string, Listing> _listings = [];
    private TaskCompletionSource? _moved;
    private AsyncDuplexStreamingCall<WatchRequest, WatchResponse>? _watch;
    private volatile string? _reasonToReread = "";
    private long _revision;
    private long _clock;

    public Census Census { get; } = new();

    /// <summary>Why it cannot follow etcd, until it moves again.</summary>
    public string? Trouble { get; private set; }

    public bool LacksClock => Volatile.Read(ref _clock) == 0;

    /// <summary>Runs until the journal is disposed of.</summary>
    public async Task RunAsync()
    {
        for (; !_etcd.Closed.IsCancellationRequested; await Task.Delay(Pause))
        {
            try
            {
                if (_reasonToReread is not null)
                {
                    await Task.Factory.StartNew(
                        ReadListings, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
                }

                await WatchAsync();
            }
            catch (Exception error) when (error is JournalException || EtcdClient.IsBreak(error))
            {
                // It goes on from its last revision. With a reason to reread, the watch was broken off on purpose.
                if (error is JournalException || _reasonToReread is null)
                {
                    Report(error.Describe());
                }
            }
            catch (Exception fault)
            {
                _reasonToReread = $"of a fault ({fault.Message})";
                Report(fault.ToString());
            }
        }
    }

    /// <summary>Ends once the reader has heard of every transaction up to a reading of the clock.</summary>
    /// <param name="readAt">The revision of etcd at which it was read.</param>
    public async Task ReachAsync(KeyValue? clock, long readAt)
    {
        while (WhenMovedIfBefore(clock?.ModRevision ?? readAt) is { } moved)
        {
            if (clock is null)
            {
                Reread("something was deleted while etcd was full");
            }

            await moved.WaitAsync(LongestStall, _etcd.Closed).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _etcd.Closed.ThrowIfCancellationRequested();
            if (!moved.IsCompleted)
            {
                Reread("the watch has stalled");
            }
        }
    }

    private void Reread(string because)
    {
        if (_reasonToReread is null)
        {
            _reasonToReread = because;
            _watch?.Dispose();
        }
    }

    private void Report(string cause) => _etcd.Report("watch", Trouble = cause);

    private Task? WhenMovedIfBefore(long revision)
    {
        lock (_lock)
        {
            return _revision < revision
                ? (_moved ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task
                : null;
        }
    }

    private void MoveTo(long revision, long clock)
    {
        lock (_lock)
        {
            (_revision, _clock, Trouble) = (revision, clock, null);
            _moved?.SetResult();
            _moved = null;
        }
    }

    private void ReadListings()
    {
        var now = _etcd.RunAsync(Ops.Get(_keys.Clock), Ops.Get(_keys.Format)).Await();
        journal.Store.Format.Note(now.Found(1));
        var listings = journal.Catalog.ReadAll(now.Header.Revision).ToDictionary(each => each.History);
        Census.Reset(listings.Keys, _etcd.ReadFolder(_keys.Loose, now.Header.Revision)
            .Where(pair => !pair.Value.IsEmpty).Select(pair => (Keys.NameIn(_keys.Loose, pair.Key), pair.ModRevision)));
        if (_reasonToReread is { Length: > 0 } because)
        {
            reader.Rereading(because);
        }

        // Deletions come first, since a name may have passed to another history.
        _listings.Keys.Except(listings.Keys).ToList().ForEach(reader.Deleted);
        foreach (var listing in (_listings = listings).Values)
        {
            reader.Changed(listing, null);
        }

        _reasonToReread = null;
        MoveTo(now.Header.Revision, now.Found()?.Version ?? 0);
    }

    private async Task WatchAsync()
    {
        var connection = _etcd.Connection;
        using var call = connection.Watches.Watch(await connection.Headers);
        _watch = call;
        await call.RequestStream.WriteAsync(new WatchRequest
        {
            // No delete matters: a deletion is told by a put. That spares the trims, and etcd loses deletes.
            CreateRequest = new WatchCreateRequest
            {
                Key = Ops.Text(_keys.Watched),
                RangeEnd = Ops.Text(Keys.End(_keys.Watched)),
                StartRevision = _revision + 1,
                Filters = { WatchCreateRequest.Types.FilterType.Nodelete },
            },
        });
        while (_reasonToReread is null && await call.ResponseStream.MoveNext())
        {
            var response = call.ResponseStream.Current;
            if (response is { Canceled: true, CompactRevision: > 0 })
            {
                _reasonToReread = "etcd was compacted past the watch";
            }
            else if (response.Canceled)
            {
                // Reading again also signs in again, or finds another member. The report stands for the news of it.
                _reasonToReread = "";
                Report($"etcd ended the watch: {response.CancelReason}");
            }
            else if (!response.Events.GroupBy(change => change.Kv.ModRevision, change => change.Kv).All(TryFollow))
            {
                _reasonToReread ??= "the watch has a gap";
            }
        }
    }

    private bool TryFollow(IEnumerable<KeyValue> transaction)
    {
        var clock = transaction.Last();
        if (clock.Key.ToStringUtf8() != _keys.Clock || LacksClock || clock.Version != _clock + 1
            || !transaction.SkipLast(1).All(TryFollow))
        {
            return false;
        }

        MoveTo(clock.ModRevision, clock.Version);
        return true;
    }

    private bool TryFollow(KeyValue pair)
    {
        var key = pair.Key.ToStringUtf8();
        if (key == _keys.Fence)
        {
            _reasonToReread = "the format version has risen";
            return false;
        }

        var folder = key[..(key.IndexOf('/', _keys.Watched.Length) + 1)];
        var history = Keys.NameIn(folder, pair.Key);
        var listing = _listings.GetValueOrDefault(history);
        if (folder == _keys.Logs && pair.TryOpen(Record.Parser) is { } record
            && listing is not null && record.FirstRevision == listing.Head.Revision + 1)
        {
            reader.Changed(_listings[history] = listing with { Head = record.Head }, record);
        }
        else if (folder == _keys.Owners && pair.TryOpen(Owner.Parser) is { } owner && listing is not null)
        {
            reader.Changed(_listings[history] = listing with { Owner = owner }, null);
        }
        else if (folder == _keys.Networks && pair.TryOpen(Entry.Parser) is { } entry)
        {
            if (listing is null)
            {
                // The reader hears of it with its owner, which is put next.
                _listings[history] = new Listing(entry, new Owner(), entry.SavedAt);
                Census.Count(history);
            }
            else
            {
                reader.Changed(_listings[history] = listing with { Entry = entry }, null);
            }
        }
        else if (folder == _keys.Loose && !pair.Value.IsEmpty)
        {
            Census.Count(history, reservedAt: pair.ModRevision);
        }
        else if (folder == _keys.Loose)
        {
            Census.Forget(history);
            if (_listings.Remove(history))
            {
                reader.Deleted(history);
            }
        }
        else
        {
            return false;
        }

        return true;
    }
}

using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Mvccpb;
using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Etcd;

/// <summary>
/// Makes reads linearizable: it asks etcd's quorum for the clock, and waits until the feed has come that far. All who
/// ask during one round share the next. It also goes round by itself, to hear of members and to notice silence.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore holds no handle, and late callers still use it.")]
internal sealed class ReadBarrier(Store store, Feed feed, Action<IReadOnlyList<Peer>> membersRead)
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(200);

    private readonly Lock _lock = new();
    private readonly SemaphoreSlim _asked = new(0);
    private TaskCompletionSource? _next;
    private long _passed;
    private JournalException? _failure;
    private volatile bool _awaitsFeed;

    /// <summary>The time since the last round began that has ended. All that etcd held then is known.</summary>
    public TimeSpan Age => Volatile.Read(ref _passed) is > 0 and var passed
        ? Stopwatch.GetElapsedTime(passed)
        : TimeSpan.MaxValue;

    /// <summary>Why it does not pass, for when it does not.</summary>
    public JournalException Failure => _awaitsFeed
        ? new($"This daemon is catching up with etcd. {feed.Trouble}".TrimEnd())
        : _failure ?? store.Etcd.Unavailable();

    /// <summary>Ends once the feed's reader has heard of all that was written before this call.</summary>
    public async Task PassAsync(TimeSpan patience, CancellationToken cancellation)
    {
        Task round;
        lock (_lock)
        {
            if (_next is null)
            {
                _next = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                _asked.Release();
            }

            round = _next.Task;
        }

        await round.WaitAsync(patience, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!round.IsCompleted)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new JournalException(Failure.Message);
        }
    }

    /// <summary>Runs until the journal is disposed of.</summary>
    public async Task RunAsync()
    {
        for (; ; await _asked.WaitAsync(Period, store.Etcd.Closed))
        {
            TaskCompletionSource? round;
            lock (_lock)
            {
                (round, _next) = (_next, null);
            }

            while (!await TryPassAsync())
            {
                await Task.Delay(Period, store.Etcd.Closed);
            }

            round?.SetResult();
        }
    }

    private async Task<bool> TryPassAsync()
    {
        var (began, members) = (Stopwatch.GetTimestamp(), store.Keys.Members);
        try
        {
            var found = await store.Etcd.RunAsync(
                Ops.Get(store.Keys.Clock), Ops.Get(members, Keys.End(members)), Ops.Get(store.Keys.Format));
            store.Format.Note(found.Found(2));
            membersRead([.. found.Responses[1].ResponseRange.Kvs.Select(PeerOf)]);
            _awaitsFeed = true;
            await feed.ReachAsync(found.Found(), found.Header.Revision);
            Volatile.Write(ref _passed, began);
            _failure = null;
        }
        catch (Exception failure)
        {
            _failure = failure as JournalException ?? new($"etcd cannot be read: {failure.Message}", failure);
            store.Etcd.Report("read", _failure.Message);
        }

        _awaitsFeed = false;
        return _failure is null;
    }

    /// <summary>A member whose key is damaged, or that cannot read the format, counts as not serving.</summary>
    private Peer PeerOf(KeyValue pair)
    {
        var member = pair.TryOpen(Member.Parser);
        if (member is null)
        {
            store.Etcd.Report("read", Values.Damaged($"{pair.Key.ToStringUtf8()} fails its checksum").Message);
        }

        var peer = new Peer(Keys.NameIn(store.Keys.Members, pair.Key), member ?? new(), pair.ModRevision);
        if (member is null || peer.FormatVersion >= store.Format.Version)
        {
            return peer;
        }

        store.Etcd.Report(
            "read", $"etcd has format version {store.Format.Version}, so {peer.Description} cannot serve. Upgrade it.");
        return peer with { Member = new() };
    }
}

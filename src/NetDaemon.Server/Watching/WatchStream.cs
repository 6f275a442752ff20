using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Publishing;
using NetDaemon.Server.Telemetry;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Watching;

/// <summary>One subscriber: a cursor into its network's history, and the stream that it is written to.</summary>
internal sealed class WatchStream(
    NetworkHost host,
    WatchFilter filter,
    IServerStreamWriter<WatchFrame> stream,
    SharedUpdates shared,
    TimeProvider time,
    CancellationToken cancellation)
{
    private const int ReadBytes = 256 * 1024;

    // Decoding a commit of the first size, or copying a frame of the second, is too long a step for the thread pool.
    private const int LargeBytes = 64 * 1024;
    private const int HugeBytes = 2 * ReadBytes;

    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(5);

    // A timer may fire a little early by the finer clock.
    private static readonly TimeSpan Slack = TimeSpan.FromMilliseconds(25);

    private readonly WatchFrame _frame = new(host.Header.HistoryOfCursors);
    private readonly List<EncodedCommit> _commits = [];
    private Subscription? _subscription;

    // The revision of the last whole update sent, and the one up to which nothing that matters is unsent.
    private ulong _sent;
    private ulong _seen;
    private long _lastWrite;
    private long _alarmFrom = time.GetTimestamp();

    public async Task RunAsync(Cursor? after)
    {
        using var subscription = _subscription = host.Subscribers.Add(filter);
        using var onCancel = cancellation.Register(subscription.Nudge);
        using var alarm = time.CreateTimer(_ => subscription.Nudge(), null, Silence, Timeout.InfiniteTimeSpan);
        if (filter.Router is not null)
        {
            await host.ReadAsync(
                engine => host.Subscribers.OwnLinks.Start(subscription, engine.State.Topology, engine.State.Revision),
                cancellation);
        }

        var hasCursor = after?.History == host.Header.HistoryOfCursors;
        var heartbeatDue = hasCursor && host.History.TryRead(after!.Revision, 0, _commits);
        if (heartbeatDue)
        {
            _sent = _seen = after!.Revision;
        }
        else
        {
            await SendSnapshotAsync(lagged: hasCursor);
        }

        while (true)
        {
            if (heartbeatDue)
            {
                // A heartbeat says that nothing is missing, which a daemon that is cut off cannot know.
                await host.CatchUpAsync(cancellation);
            }

            var (skipThrough, readThrough, head) = subscription.TakeNews();
            for (_seen = Math.Max(_seen, skipThrough); (subscription.Position = _seen) < readThrough;)
            {
                await SendMoreAsync(readThrough);
                await FlushAsync();
            }

            _seen = Math.Max(_seen, head);
            if (heartbeatDue)
            {
                await SendHeartbeatAsync();
            }

            await FlushAsync();
            await subscription.WaitAsync();
            cancellation.ThrowIfCancellationRequested();
            heartbeatDue = IsSilentForTooLong(alarm);
        }
    }

    /// <summary>No parts where nothing passes the filter. The commit is decoded when the first is read.</summary>
    private static IEnumerable<ReadOnlyMemory<byte>> Narrow(
        EncodedCommit encoded, WatchFilter filter, ulong previous, OwnLinks? links)
    {
        var commit = encoded.Decode();
        var deltas = commit.Trees.Select(filter.Narrow).OfType<TreeDelta>().ToList();
        if (filter.Router is not null)
        {
            PlannedMoves.Mark(commit, deltas);
        }

        var events = !filter.IncludeEvents ? [] : filter.WithCauses ? commit.Events : CauselessEvents.Of(commit);
        var head = new Update { Revision = commit.Revision, PreviousRevision = previous, OwnLinks = links };
        (head.Time, head.Author) = filter.IncludeEvents ? (commit.Time, commit.Author) : (null, "");
        var isDue = deltas.Count > 0 || links is not null || !filter.Narrows
            || (filter.IncludeEvents && commit.Events.Count > 0);
        foreach (var part in isDue ? UpdateParts.Encode(head, events, deltas) : [])
        {
            yield return part;
        }
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Encode(NetworkState state, WatchFilter filter)
    {
        // Encoding changes its head, so each time begins with a call of its own.
        foreach (var part in StateUpdates.Encode(state, filter))
        {
            yield return part;
        }
    }

    /// <summary>The alarm is set again only once it has rung, so that a busy stream does not pay for it.</summary>
    private bool IsSilentForTooLong(ITimer alarm)
    {
        var now = time.GetTimestamp();
        if (time.GetElapsedTime(_alarmFrom, now) < Silence - Slack)
        {
            return false;
        }

        var silent = time.GetElapsedTime(_lastWrite, now) >= Silence - Slack;
        _alarmFrom = silent ? now : _lastWrite;
        alarm.Change(Silence - time.GetElapsedTime(_alarmFrom, now), Timeout.InfiniteTimeSpan);
        return silent;
    }

    private async Task SendSnapshotAsync(bool lagged)
    {
        Meters.SnapshotSent(lagged);
        await SendSharedAsync(null, host.History.Head, async () =>
        {
            var state = await host.ForkAsync(filter.Wants, host.Closed);
            return new UpdateSource(state.Revision, Encode(state, filter));
        });
        _seen = _sent;
        TakeOwnLinks(_seen);
    }

    private async ValueTask SendHeartbeatAsync()
    {
        var heartbeat = new Update { Revision = _seen, PreviousRevision = _sent, Heartbeat = true };
        heartbeat.OwnLinks = TakeOwnLinks(_seen);
        foreach (var part in heartbeat.OwnLinks is null
            ? [heartbeat.ToByteArray()]
            : UpdateParts.Encode(heartbeat, [], []).Select(part => part.ToArray()))
        {
            await SendAsync(part);
        }

        _sent = _seen;
    }

    private OwnLinks? TakeOwnLinks(ulong through) =>
        filter.Router is null ? null : host.Subscribers.OwnLinks.Take(_subscription!, through);

    /// <param name="update">Its revision, the previous one and its own links; null for a snapshot.</param>
    private async Task SendSharedAsync(
        (ulong, ulong, OwnLinks?)? update, ulong atLeast, Func<Task<UpdateSource>> begin)
    {
        await FlushAsync();
        var trees = filter.Trees is null ? null : string.Join(' ', filter.Trees.Order(StringComparer.Ordinal));
        var isSent = false;
        var revision = await shared.SendAsync(
            (host, trees, filter.Node, filter.IncludeEvents, filter.WithCauses, update),
            atLeast,
            begin,
            part =>
            {
                isSent = _frame.TryAdd(part);
                return FlushAsync().AsTask();
            },
            cancellation);
        _sent = isSent ? revision : _sent;
    }

    private async ValueTask SendMoreAsync(ulong through)
    {
        if (!host.History.TryRead(_seen, ReadBytes, _commits, through))
        {
            await SendSnapshotAsync(lagged: true);
            return;
        }

        foreach (var commit in _commits)
        {
            var (deltas, wanted) = filter.Trees is null ? (1, 1) : commit.CountDeltas(filter.Trees);
            var links = TakeOwnLinks(commit.Revision);
            var isWanted = wanted > 0 || filter.IncludeEvents || links is not null;
            if (isWanted && filter.Node is null && wanted == deltas && _sent == commit.Revision - 1
                && (filter.WithCauses || !filter.IncludeEvents || !commit.HasCauses())
                && commit.AsUpdate(filter.IncludeEvents) is { Length: <= UpdateParts.LargestBytes } whole)
            {
                await SendAsync(whole);
                _sent = commit.Revision;
            }
            else if (isWanted && commit.Bytes.Count >= LargeBytes)
            {
                var source = new UpdateSource(commit.Revision, Narrow(commit, filter, _sent, links));
                await SendSharedAsync((commit.Revision, _sent, links), commit.Revision, () => Task.FromResult(source));
            }
            else if (isWanted)
            {
                foreach (var part in Narrow(commit, filter, _sent, links))
                {
                    await SendAsync(part.ToArray());
                    _sent = commit.Revision;
                }
            }

            _seen = commit.Revision;
        }

        _commits.Clear();
    }

    private ValueTask SendAsync(ReadOnlyMemory<byte> update) =>
        _frame.TryAdd(update) ? ValueTask.CompletedTask : SendInNextFrameAsync(update);

    private async ValueTask SendInNextFrameAsync(ReadOnlyMemory<byte> update)
    {
        await FlushAsync();
        _frame.TryAdd(update);
    }

    private async ValueTask FlushAsync()
    {
        if (!_frame.IsEmpty)
        {
            cancellation.ThrowIfCancellationRequested();
            _lastWrite = time.GetTimestamp();
            await (_frame.Bytes > HugeBytes ? await EncodingThreads.Run(WriteAsync) : WriteAsync());
            _frame.Clear();
        }
    }

    private Task WriteAsync() => stream.WriteAsync(_frame, CancellationToken.None);
}

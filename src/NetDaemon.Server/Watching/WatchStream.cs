using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Server.Monitoring;
using NetDaemon.Server.Networks;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Watching;

/// <summary>One subscriber: a cursor into its network's history, and the stream that it is written to.</summary>
internal sealed class WatchStream(
    NetworkHost host,
    WatchFilter filter,
    IServerStreamWriter<WatchFrame> stream,
    TimeProvider time,
    CancellationToken cancellation)
{
    private const int ReadBytes = 256 * 1024;
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(5);

    // A timer may ring a little early by the finer clock.
    private static readonly TimeSpan Slack = TimeSpan.FromMilliseconds(25);

    private readonly WatchFrame _frame = new(host.Header.HistoryOfCursors);
    private readonly List<EncodedCommit> _commits = [];

    // The revision of the last whole update sent, and the one up to which nothing that matters is unsent.
    private ulong _sent;
    private ulong _seen;
    private long _lastWrite;
    private long _alarmFrom = time.GetTimestamp();

    public async Task RunAsync(Cursor? after)
    {
        using var subscription = host.Subscribers.Add(filter);
        using var onCancel = cancellation.Register(subscription.Nudge);
        using var alarm = time.CreateTimer(_ => subscription.Nudge(), null, Silence, Timeout.InfiniteTimeSpan);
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
                await SendAsync(
                    new Update { Revision = _seen, PreviousRevision = _sent, Heartbeat = true }.ToByteArray());
                _sent = _seen;
            }

            await FlushAsync();
            await subscription.WaitAsync();
            cancellation.ThrowIfCancellationRequested();
            heartbeatDue = IsSilentForTooLong(alarm);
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

        // A snapshot takes long, and other subscribers may be waiting for this thread.
        await Task.Yield();
        var state = await host.ForkAsync(filter.Wants, cancellation);
        foreach (var part in StateUpdates.Encode(state, filter))
        {
            // The next part is made in the same memory.
            await SendAsync(part);
            await FlushAsync();
        }

        _sent = _seen = state.Revision;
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
            var isWanted = wanted > 0 || filter.IncludeEvents;
            if (isWanted && filter.Node is null && wanted == deltas && _sent == commit.Revision - 1
                && commit.AsUpdate(filter.IncludeEvents) is { Length: <= UpdateParts.LargestBytes } whole)
            {
                await SendAsync(whole);
                _sent = commit.Revision;
            }
            else if (isWanted)
            {
                await SendNarrowedAsync(commit.Decode());
            }

            _seen = commit.Revision;
        }

        _commits.Clear();
    }

    private async Task SendNarrowedAsync(Storage.V1.Commit commit)
    {
        var deltas = commit.Trees.Select(filter.Narrow).OfType<TreeDelta>().ToList();
        var events = filter.IncludeEvents ? commit.Events : [];
        if (deltas.Count + events.Count > 0)
        {
            var head = new Update { Revision = commit.Revision, PreviousRevision = _sent };
            foreach (var part in UpdateParts.Encode(head, events, deltas))
            {
                await SendAsync(part.ToArray());
            }

            _sent = commit.Revision;
        }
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
            await stream.WriteAsync(_frame, CancellationToken.None);
            _frame.Clear();
        }
    }
}

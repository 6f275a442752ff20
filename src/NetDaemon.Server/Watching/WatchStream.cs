using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Server.Networks;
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

    private readonly WatchFrame _frame = new(host.Header.History);
    private readonly List<EncodedCommit> _commits = [];

    // The revision of the last whole update sent, and the one up to which nothing that matters is unsent.
    private ulong _sent;
    private ulong _seen;
    private long _lastWrite;

    public async Task RunAsync(Cursor? after)
    {
        using var subscription = host.Subscribers.Add(filter);
        var resumes = after?.History == host.Header.History && host.History.TryRead(after.Revision, 0, _commits);
        if (resumes)
        {
            _sent = _seen = after!.Revision;
        }
        else
        {
            await SendSnapshotAsync();
        }

        for (var heartbeatDue = resumes; ; heartbeatDue = !await HasNewsAsync(subscription))
        {
            var (skipThrough, readThrough) = subscription.TakeNews();
            _seen = Math.Max(_seen, skipThrough);
            while (_seen < readThrough)
            {
                await SendMoreAsync();
            }

            if (heartbeatDue)
            {
                await SendAsync(
                    new Update { Revision = _seen, PreviousRevision = _sent, Heartbeat = true }.ToByteArray());
                _sent = _seen;
            }

            await FlushAsync();
        }
    }

    /// <summary>False when the stream has been silent for too long.</summary>
    private async ValueTask<bool> HasNewsAsync(Subscribers.Subscription subscription)
    {
        cancellation.ThrowIfCancellationRequested();
        if (Silence - time.GetElapsedTime(_lastWrite) is not { Ticks: > 0 } patience)
        {
            return false;
        }

        var news = subscription.WaitForNews().WaitAsync(patience, time, cancellation);
        await news.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        return news.IsCompletedSuccessfully;
    }

    private async Task SendSnapshotAsync()
    {
        var state = await host.ForkAsync(filter.Wants, cancellation);
        await SendAsync(StateUpdates.Of(state, filter));
        _sent = _seen = state.Revision;
    }

    private async Task SendMoreAsync()
    {
        if (!host.History.TryRead(_seen, ReadBytes, _commits))
        {
            await SendSnapshotAsync();
            return;
        }

        foreach (var commit in _commits)
        {
            if (!filter.Narrows
                && commit.AsUpdate(filter.IncludeEvents) is { Length: <= UpdateParts.LargestBytes } whole)
            {
                await SendAsync(whole);
                _sent = commit.Revision;
            }
            else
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
            await SendAsync(
                UpdateParts.Pack(new Update { Revision = commit.Revision, PreviousRevision = _sent }, events, deltas));
            _sent = commit.Revision;
        }
    }

    private async Task SendAsync(IEnumerable<Update> parts)
    {
        foreach (var part in parts)
        {
            await SendAsync(part.ToByteArray());
        }
    }

    private async ValueTask SendAsync(ReadOnlyMemory<byte> update)
    {
        if (!_frame.HasRoomFor(update))
        {
            await FlushAsync();
        }

        _frame.Add(update);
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

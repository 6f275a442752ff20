using System.Diagnostics;
using System.Threading.Channels;
using Grpc.Core;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Telemetry;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

/// <summary>
/// One Apply call. One loop takes requests as they come, and another sends each answer when it is durable.
/// </summary>
internal sealed class ApplyStream(
    IApplyRoute route,
    DaemonOptions options,
    IAsyncStreamReader<ApplyRequest> requests,
    IServerStreamWriter<ApplyResponse> responses)
{
    private const int BufferLimit = 256 * 1024;
    private const int AnswerOverheadBytes = 200;

    private static readonly WriteOptions MoreToCome = new(WriteFlags.BufferHint);

    private readonly Channel<Unsent> _answers =
        Channel.CreateUnbounded<Unsent>(new UnboundedChannelOptions { SingleReader = true, SingleWriter = true });

    private long _unsentBytes;
    private int _bufferedBytes;
    private TaskCompletionSource? _drained;
    private CancellationToken _callerGone;
    private long _received;
    private long _answered;

    /// <summary>After the run: whether each request was answered while the caller was still there.</summary>
    public bool HasAnsweredAll => _answered == _received;

    /// <summary>When the daemon stops, it answers what it has accepted and ends with UNAVAILABLE.</summary>
    public async Task RunAsync(CancellationToken callerGone, CancellationToken stopping)
    {
        _callerGone = callerGone;
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(callerGone, stopping);
        var receiving = ReceiveAsync(ending.Token);
        try
        {
            await SendAsync();
        }
        finally
        {
            await ending.CancelAsync();
            await receiving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await receiving;
    }

    private async Task ReceiveAsync(CancellationToken cancellation)
    {
        // Requests that are here already must not keep the answers from starting.
        await Task.Yield();
        var runs = new RequestRuns(requests, () => _answered < _received, cancellation);
        try
        {
            while (await runs.MoveNextAsync())
            {
                _received += runs.Run.Count;
                var start = Stopwatch.GetTimestamp();
                if (runs.Run.Count > 1)
                {
                    route.Expect(runs.Run);
                }

                foreach (var request in runs.Run)
                {
                    await QueueAsync(await route.ApplyAsync(request, cancellation), start, cancellation);
                }
            }
        }
        finally
        {
            _answers.Writer.Complete();
            await runs.Reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Past the limit, requests wait unread, and flow control slows the client.</summary>
    private Task QueueAsync(PendingAnswer answer, long start, CancellationToken cancellation)
    {
        // An answer that is yet to come from another daemon is bounded by its route.
        var bytes = (answer.BufferShare is null ? answer.Response.CalculateSize() : 0) + AnswerOverheadBytes;
        if (Interlocked.Add(ref _unsentBytes, bytes) > options.QueuedBytes)
        {
            return QueueAndDrainAsync(new Unsent(answer, bytes, start), cancellation);
        }

        _answers.Writer.TryWrite(new Unsent(answer, bytes, start));
        return Task.CompletedTask;
    }

    private async Task QueueAndDrainAsync(Unsent unsent, CancellationToken cancellation)
    {
        var drained = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Volatile.Write(ref _drained, drained);
        _answers.Writer.TryWrite(unsent);
        await drained.Task.WaitAsync(cancellation);
    }

    private async Task SendAsync()
    {
        while (await _answers.Reader.WaitToReadAsync())
        {
            while (_answers.Reader.TryRead(out var unsent))
            {
                await unsent.Answer.Durable;
                var nextIsReady = _answers.Reader.TryPeek(out var next) && next.Answer.Durable.IsCompletedSuccessfully;
                var left = Interlocked.Add(ref _unsentBytes, -unsent.Bytes);

                // Only a flush meets flow control, so the buffer between two of them is bounded.
                var bytes = unsent.Bytes
                    + (unsent.Answer.BufferShare is null ? 0 : unsent.Answer.Response.CalculateSize());
                _bufferedBytes = nextIsReady && _bufferedBytes < BufferLimit ? _bufferedBytes + bytes : 0;
                responses.WriteOptions = _bufferedBytes > 0 ? MoreToCome : null;
                Meters.Answered(unsent.Answer.Response, unsent.Start);
                _answered += _callerGone.IsCancellationRequested ? 0 : 1;
                await responses.WriteAsync(unsent.Answer.Response);
                unsent.Answer.BufferShare?.Dispose();
                if (left < options.QueuedBytes / 2)
                {
                    Interlocked.Exchange(ref _drained, null)?.SetResult();
                }
            }
        }
    }

    private readonly record struct Unsent(PendingAnswer Answer, int Bytes, long Start);
}

using System.Threading.Channels;
using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Server.Networks;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

/// <summary>
/// One Apply call. One loop takes requests as they come, and another sends each answer when it is durable.
/// </summary>
internal sealed class ApplyStream(
    NetworkRegistry networks,
    DaemonOptions options,
    IAsyncStreamReader<ApplyRequest> requests,
    IServerStreamWriter<ApplyResponse> responses)
{
    private const int BufferLimit = 256 * 1024;
    private const int AnswerOverheadBytes = 200;

    private static readonly WriteOptions MoreToCome = new(WriteFlags.BufferHint);

    private readonly Channel<(PendingAnswer Answer, int Bytes)> _answers =
        Channel.CreateUnbounded<(PendingAnswer, int)>(
            new UnboundedChannelOptions { SingleReader = true, SingleWriter = true });

    private readonly Dictionary<string, Task> _lastWrites = [];
    private long _unsentBytes;
    private int _bufferedBytes;
    private TaskCompletionSource? _drained;

    /// <summary>When the daemon stops, it answers what it has accepted and ends with UNAVAILABLE.</summary>
    public async Task RunAsync(CancellationToken stopping)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stopping);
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
        try
        {
            while (await requests.MoveNext(cancellation))
            {
                var answer = await JudgeAsync(requests.Current, cancellation);
                var bytes = answer.Response.CalculateSize() + AnswerOverheadBytes;

                // Past the limit, requests wait unread, and flow control slows the client.
                if (Interlocked.Add(ref _unsentBytes, bytes) > options.QueuedBytes)
                {
                    await QueueAndDrainAsync(answer, bytes, cancellation);
                }
                else
                {
                    _answers.Writer.TryWrite((answer, bytes));
                }
            }
        }
        finally
        {
            _answers.Writer.Complete();
        }
    }

    private async Task QueueAndDrainAsync(PendingAnswer answer, int bytes, CancellationToken cancellation)
    {
        var drained = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Volatile.Write(ref _drained, drained);
        _answers.Writer.TryWrite((answer, bytes));
        await drained.Task.WaitAsync(cancellation);
    }

    private async ValueTask<PendingAnswer> JudgeAsync(ApplyRequest request, CancellationToken cancellation)
    {
        try
        {
            var earlier = _lastWrites.GetValueOrDefault(request.Network, Task.CompletedTask);
            var answer = await networks.Get(request.Network).ApplyAsync(request, earlier, cancellation);
            _lastWrites[request.Network] = answer.Durable;
            return answer;
        }
        catch (RejectedException rejected) when (rejected.Code != StatusCode.Unavailable)
        {
            return new PendingAnswer(
                new ApplyResponse { Sequence = request.Sequence, Rejection = rejected.ToRejection() },
                Task.CompletedTask);
        }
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
                _bufferedBytes = nextIsReady && _bufferedBytes < BufferLimit ? _bufferedBytes + unsent.Bytes : 0;
                responses.WriteOptions = _bufferedBytes > 0 ? MoreToCome : null;
                await responses.WriteAsync(unsent.Answer.Response);
                if (left < options.QueuedBytes / 2)
                {
                    Interlocked.Exchange(ref _drained, null)?.SetResult();
                }
            }
        }
    }
}

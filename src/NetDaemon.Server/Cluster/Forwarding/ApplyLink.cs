using System.Threading.Channels;
using Grpc.Core;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Cluster.Forwarding;

/// <summary>
/// One caller's Apply stream to another daemon. When it ends, all that is unanswered shares one fate: it is sent on
/// where the daemon says that it touched none of it, and is otherwise lost.
/// </summary>
internal sealed class ApplyLink(
    AsyncDuplexStreamingCall<ApplyRequest, ApplyResponse> stream, PeerChannel peer, long queuedBytes) : IDisposable
{
    private const int LargestBuffered = 4096;
    private static readonly WriteOptions MoreToCome = new(WriteFlags.BufferHint);

    private readonly Channel<ForwardedRequest> _unsent =
        Channel.CreateUnbounded<ForwardedRequest>(new UnboundedChannelOptions { SingleReader = true });

    private readonly Queue<ForwardedRequest> _unanswered = [];
    private readonly Window _requests = new(queuedBytes);
    private readonly Window _answers = new(queuedBytes);

    public bool IsOpen { get; private set; } = true;

    /// <summary>
    /// Waits for the daemon to say that it is there, so that no request is lost on one that is dead already.
    /// </summary>
    public static async Task<ApplyLink?> TryOpenAsync(
        PeerChannel peer, Forwarded call, OwnerSearch search, DaemonOptions options,
        Func<List<ForwardedRequest>, Task> reroute, CancellationToken cancellation)
    {
        AsyncDuplexStreamingCall<ApplyRequest, ApplyResponse>? stream = null;
        try
        {
            stream = new NetworkService.NetworkServiceClient(peer.Invoker)
                .Apply(call.HeadersFor(peer), cancellationToken: call.Cancellation);
            if ((await stream.ResponseHeadersAsync.WaitAsync(search.Left, cancellation)).Get(Forwarded.Header) is null)
            {
                await stream.ResponseStream.MoveNext().WaitAsync(search.Left, cancellation);
                throw new IOException("It is not a member of this daemon cluster.");
            }

            var link = new ApplyLink(stream, peer, options.QueuedBytes);
            _ = Task.WhenAll(link.WriteAsync(), link.ReadAsync(reroute));
            return link;
        }
        catch (Exception error)
        {
            stream?.Dispose();
            cancellation.ThrowIfCancellationRequested();
            call.Cancellation.ThrowIfCancellationRequested();
            return (search.Failure = Forwarded.Relayed(error, peer)) is JournalException ? null : throw search.Failure;
        }
    }

    public async ValueTask<PendingAnswer> SendAsync(
        ApplyRequest request, OwnerSearch search, CancellationToken cancellation)
    {
        await _requests.NotFull.WaitAsync(cancellation);
        var sent = new ForwardedRequest(request, search, _answers);
        search.Pause();
        lock (_unanswered)
        {
            _unanswered.Enqueue(IsOpen ? sent : throw new NotOwnerException());
            _requests.Add(sent.Bytes);
        }

        _unsent.Writer.TryWrite(sent);
        return sent.Pending;
    }

    /// <summary>Closes the stream in good order if it owes nothing, and otherwise breaks it off.</summary>
    public void Dispose()
    {
        _unsent.Writer.TryComplete();
        _answers.Add(int.MinValue);
        if (_unanswered.Count > 0)
        {
            stream.Dispose();
        }
    }

    /// <summary>Its failure is left to the reader, which gets the status.</summary>
    private async Task WriteAsync()
    {
        await foreach (var sent in _unsent.Reader.ReadAllAsync())
        {
            stream.RequestStream.WriteOptions =
                sent.Bytes < LargestBuffered && _unsent.Reader.TryPeek(out _) ? MoreToCome : null;
            await stream.RequestStream.WriteAsync(sent.Request);
        }

        await stream.RequestStream.CompleteAsync();
    }

    private async Task ReadAsync(Func<List<ForwardedRequest>, Task> reroute)
    {
        Exception end = new IOException("Its stream ended early.");
        try
        {
            for (; await stream.ResponseStream.MoveNext(); await _answers.NotFull)
            {
                lock (_unanswered)
                {
                    var answered = _unanswered.Dequeue();
                    _requests.Add(-answered.Bytes);
                    answered.Answer(stream.ResponseStream.Current);
                }
            }
        }
        catch (Exception error)
        {
            end = error;
        }

        List<ForwardedRequest> rest;
        lock (_unanswered)
        {
            (IsOpen, rest) = (false, [.. _unanswered]);
            _requests.Add(-rest.Sum(sent => (long)sent.Bytes));
        }

        _unsent.Writer.TryComplete();
        stream.Dispose();
        if (Forwarded.IsUntouched(end))
        {
            await reroute(rest);
        }
        else
        {
            var failure = Forwarded.Relayed(end, peer);
            rest.ForEach(sent => sent.Fail(failure));
        }
    }
}

using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Rpcs;
using NetDaemon.V1;

namespace NetDaemon.Server.Access;

/// <summary>
/// Stands between an Apply stream and its handler. A request that the token may not make is rejected here, in its turn,
/// and the stream goes on.
/// </summary>
internal sealed class CheckedApplyStream(
    IServerStreamWriter<ApplyResponse> responses, Rpc rpc, Pass pass, NodeWrites nodes)
    : IServerStreamWriter<ApplyResponse>
{
    private readonly Lock _lock = new();
    private int _unanswered;
    private Task _lastWrite = Task.CompletedTask;
    private TaskCompletionSource? _allAnswered;

    public WriteOptions? WriteOptions
    {
        get => responses.WriteOptions;
        set => responses.WriteOptions = value;
    }

    /// <summary>Whether the handler is to see the request. If not, it has been answered.</summary>
    public async ValueTask<bool> AdmitAsync(ApplyRequest request, CancellationToken cancellation)
    {
        try
        {
            var caller = pass.Caller;
            pass.Require(Need.Of(rpc, request, caller));
            if (caller.Node is { } node)
            {
                nodes.Admit(request, node);
            }

            Interlocked.Increment(ref _unanswered);
            return true;
        }
        catch (RejectedException refused)
        {
            // Once the handler owes no answer it is silent, and the stream is free for this one.
            await AllAnswered().WaitAsync(cancellation);
            await _lastWrite;
            responses.WriteOptions = null;
            await responses.WriteAsync(
                new ApplyResponse { Sequence = request.Sequence, Rejection = refused.ToRejection() },
                CancellationToken.None);
            return false;
        }
    }

    public Task WriteAsync(ApplyResponse message) => WriteAsync(message, CancellationToken.None);

    public Task WriteAsync(ApplyResponse message, CancellationToken cancellationToken)
    {
        if (pass.Caller.Node is { } node)
        {
            NodeWrites.Narrow(message, node);
        }

        var write = _lastWrite = responses.WriteAsync(message, cancellationToken);
        if (Interlocked.Decrement(ref _unanswered) == 0)
        {
            lock (_lock)
            {
                if (Volatile.Read(ref _unanswered) == 0)
                {
                    _allAnswered?.TrySetResult();
                }
            }
        }

        return write;
    }

    private Task AllAnswered()
    {
        lock (_lock)
        {
            _allAnswered = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            return Volatile.Read(ref _unanswered) == 0 ? Task.CompletedTask : _allAnswered.Task;
        }
    }
}

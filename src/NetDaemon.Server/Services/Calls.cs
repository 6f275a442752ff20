using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Logging;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Access;
using NetDaemon.Server.Common;
using NetDaemon.Server.Settings;
using NetDaemon.Storage;

namespace NetDaemon.Server.Services;

/// <summary>
/// Turns the daemon's refusals into gRPC statuses, for every call, counts the calls that are open, and bounds the
/// streams among them.
/// </summary>
internal sealed class Calls(DaemonOptions options, ILogger<Calls> logger) : Interceptor
{
    private readonly ConcurrencyLimit _streams = new(options.Streams, "stream", "streams may be open");
    private int _open;

    public int Open => Volatile.Read(ref _open);

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        TResponse response = null!;
        await WithStatus(async () => response = await continuation(request, context), context, isStream: false);
        return response;
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request, IServerStreamWriter<TResponse> responseStream, ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        WithStatus(() => continuation(request, responseStream, context), context);

    public override async Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation)
    {
        TResponse response = null!;
        await WithStatus(async () => response = await continuation(requestStream, context), context);
        return response;
    }

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation) =>
        WithStatus(() => continuation(requestStream, responseStream, context), context);

    private async Task WithStatus(Func<Task> call, ServerCallContext context, bool isStream = true)
    {
        Interlocked.Increment(ref _open);
        try
        {
            // Those who need no token must not use up the streams of those who have one.
            var counts = isStream && !CredentialCheck.IsOpenToAnyone(context.GetHttpContext());
            using var place = counts ? _streams.Take() : null;
            await call();
        }
        catch (RejectedException rejected)
        {
            throw new RpcException(new Status(rejected.Code, rejected.Message));
        }
        catch (OutOfMemoryException)
        {
            logger.OutOfMemory(context.Method);
            throw new RpcException(new Status(StatusCode.ResourceExhausted, "memory: the daemon ran out of memory"));
        }
        catch (JournalException failure)
        {
            throw new RpcException(new Status(StatusCode.Unavailable, failure.Message));
        }
        catch (Exception error) when (
            CallErrors.IsBrokenConnection(error)
            || (error is not RpcException && context.CancellationToken.IsCancellationRequested))
        {
            throw CallErrors.CallerGone();
        }
        catch (OperationCanceledException)
        {
            throw new RpcException(new Status(StatusCode.Unavailable, CallErrors.Stopping().Message));
        }
        finally
        {
            Interlocked.Decrement(ref _open);
        }
    }
}

using System.Diagnostics;
using Grpc.Core;
using Grpc.Core.Interceptors;
using NetDaemon.Server.Telemetry;

namespace NetDaemon.Server.Monitoring;

/// <summary>Times every call by method and status. It comes first, so it sees the caller's status.</summary>
internal sealed class CallTimer : Interceptor
{
    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation) =>
        Time(() => continuation(request, context), context);

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request, IServerStreamWriter<TResponse> responseStream, ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        Time(() => continuation(request, responseStream, context), context);

    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream, ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation) =>
        Time(() => continuation(requestStream, context), context);

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream, IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context, DuplexStreamingServerMethod<TRequest, TResponse> continuation) =>
        Time(() => continuation(requestStream, responseStream, context), context);

    private static TTask Time<TTask>(Func<TTask> begin, ServerCallContext context)
        where TTask : Task
    {
        var (method, start) = (context.Method.TrimStart('/'), Stopwatch.GetTimestamp());
        var call = begin();
        _ = call.ContinueWith(
            ended => Meters.CallEnded(method, CodeOf(ended), start),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
        return call;
    }

    private static StatusCode CodeOf(Task ended) =>
        ended.IsCompletedSuccessfully ? StatusCode.OK
        : ended.IsCanceled ? StatusCode.Cancelled
        : (ended.Exception!.InnerException as RpcException)?.StatusCode ?? StatusCode.Unknown;
}

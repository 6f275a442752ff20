using System.Diagnostics;
using Grpc.Core;
using Grpc.Core.Interceptors;
using NetDaemon.Server.Telemetry;
using NetDaemon.V1;

namespace NetDaemon.Server.Monitoring;

/// <summary>
/// Times every call by method and status. It comes first, so it sees the caller's status. A caller that leaves a stream
/// on which it is owed nothing has not failed, so that counts as OK. A watch has no other good end.
/// </summary>
internal sealed class CallTimer : Interceptor
{
    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation) =>
        Time(() => continuation(request, context), context);

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request, IServerStreamWriter<TResponse> responseStream, ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        Time(() => continuation(request, responseStream, context), context, new() { IsDone = request is WatchRequest });

    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream, ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation) =>
        Time(() => continuation(requestStream, context), context);

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream, IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context, DuplexStreamingServerMethod<TRequest, TResponse> continuation)
    {
        var progress = new Progress();
        context.GetHttpContext().Features.Set(progress);
        return Time(() => continuation(requestStream, responseStream, context), context, progress);
    }

    private static TTask Time<TTask>(Func<TTask> begin, ServerCallContext context, Progress? progress = null)
        where TTask : Task
    {
        var (method, start) = (context.Method.TrimStart('/'), Stopwatch.GetTimestamp());
        var call = begin();
        _ = call.ContinueWith(
            ended => Meters.CallEnded(method, CodeOf(ended, progress), start),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
        return call;
    }

    private static StatusCode CodeOf(Task ended, Progress? progress) =>
        progress is { IsDone: true } && CodeOf(ended) == StatusCode.Cancelled ? StatusCode.OK : CodeOf(ended);

    private static StatusCode CodeOf(Task ended) =>
        ended.IsCompletedSuccessfully ? StatusCode.OK
        : ended.IsCanceled ? StatusCode.Cancelled
        : (ended.Exception!.InnerException as RpcException)?.StatusCode ?? StatusCode.Unknown;

    /// <summary>Whether a stream's caller has had all that it asked for.</summary>
    internal sealed class Progress
    {
        public bool IsDone { get; set; }
    }
}

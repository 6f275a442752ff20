using System.IO.Pipelines;
using System.Runtime.CompilerServices;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Common;

namespace NetDaemon.Server.Transport;

/// <summary>The body of a gRPC call. It ends a call whose next message there is no memory to read and decode.</summary>
/// <param name="hasOneRequest">
/// gRPC reads such a request before any interceptor runs. When the caller goes, Kestrel fails that read before it
/// cancels the call, and gRPC would log the failure as a fault of the daemon.
/// </param>
internal sealed class RequestBodyReader(
    PipeReader body, HeapReserve reserve, bool hasOneRequest, CancellationToken aborted = default)
    : PipeReader, IRequestBodyPipeFeature
{
    private const int LargeBytes = 1 << 20;
    private const int DecodedBytesPerByte = 4;

    public PipeReader Reader => this;

    public static Task InstallAsync(HttpContext context, RequestDelegate next, HeapReserve reserve)
    {
        if (context.GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method.Type is { } type)
        {
            var hasOneRequest = type is MethodType.Unary or MethodType.ServerStreaming;
            context.Features.Set<IRequestBodyPipeFeature>(
                new RequestBodyReader(context.Request.BodyReader, reserve, hasOneRequest, context.RequestAborted));
        }

        return next(context);
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public override async ValueTask<ReadResult> ReadAsync(CancellationToken cancellationToken = default)
    {
        try
        {
            var read = await body.ReadAsync(cancellationToken);
            if (read.Buffer.Length >= LargeBytes)
            {
                RequireRoomToDecode(read);
            }

            // The body of a call that was reset may also just end.
            if (hasOneRequest && read.IsCompleted && aborted.IsCancellationRequested)
            {
                body.AdvanceTo(read.Buffer.End);
                throw CallErrors.CallerGone();
            }

            return read;
        }
        catch (Exception error) when (hasOneRequest && error is (IOException or OperationCanceledException))
        {
            throw CallErrors.CallerGone();
        }
    }

    public override bool TryRead(out ReadResult result) => body.TryRead(out result);

    public override void AdvanceTo(SequencePosition consumed) => body.AdvanceTo(consumed);

    public override void AdvanceTo(SequencePosition consumed, SequencePosition examined) =>
        body.AdvanceTo(consumed, examined);

    public override void CancelPendingRead() => body.CancelPendingRead();

    public override void Complete(Exception? exception = null) => body.Complete(exception);

    private void RequireRoomToDecode(ReadResult read)
    {
        try
        {
            reserve.RequireRoomFor(DecodedBytesPerByte * read.Buffer.Length);
        }
        catch (RejectedException rejected)
        {
            body.AdvanceTo(read.Buffer.End);
            throw new RpcException(new Status(rejected.Code, rejected.Message));
        }
    }
}

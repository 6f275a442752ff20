using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Credentials;
using NetDaemon.Server.Rpcs;
using NetDaemon.V1;

namespace NetDaemon.Server.Access;

/// <summary>
/// Holds every RPC, over gRPC or JSON, to the <see cref="RpcTable"/>. The <see cref="CredentialCheck"/> has given
/// each call its pass, but for those that are open to anyone.
/// </summary>
internal sealed class RightsCheck(NodeWrites nodes) : Interceptor
{
    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        return PassOf(context) is { } pass ? UntilLost(pass, CallAsync(pass)) : continuation(request, context);

        async Task<TResponse> CallAsync(Pass pass)
        {
            var caller = pass.Caller;
            var need = NeedOf(context, request, caller);
            pass.AnswersWhatItAccepted = need.Right > Right.Read;
            pass.Require(need);
            if (request is ApplyRequest write && caller.Node is not null)
            {
                nodes.Admit(write, caller.Node);
            }

            return Narrowed(await continuation(request, context), pass.Caller);
        }
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request, IServerStreamWriter<TResponse> responseStream, ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation)
    {
        var pass = PassOf(context);
        pass?.Require(NeedOf(context, request, pass.Caller));
        var call = continuation(request, responseStream, context);
        return pass is null ? call : UntilLost(pass, call);
    }

    public override async Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation)
    {
        if (Open(context) is not { } pass)
        {
            return await continuation(requestStream, context);
        }

        var isFirst = true;
        using var requests = new CheckedReader<TRequest>(requestStream, pass, (request, _) =>
        {
            if (isFirst)
            {
                pass.Require(NeedOf(context, request, pass.Caller));
            }

            isFirst = false;
            return new(true);
        });
        return await UntilLost(pass, continuation(requests, context));
    }

    public override async Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation)
    {
        if (Open(context) is not { } pass)
        {
            await continuation(requestStream, responseStream, context);
            return;
        }

        var apply = typeof(TRequest) == typeof(ApplyRequest)
            ? new CheckedApplyStream(
                (IServerStreamWriter<ApplyResponse>)responseStream, RpcTable.Find(context.Method)!, pass, nodes)
            : null;
        using var requests = new CheckedReader<TRequest>(
            requestStream,
            pass,
            (request, cancellation) => apply?.AdmitAsync((request as ApplyRequest)!, cancellation) ?? new(true));
        await UntilLost(
            pass, continuation(requests, apply as IServerStreamWriter<TResponse> ?? responseStream, context));
    }

    private static Need NeedOf(ServerCallContext context, object request, Caller caller) =>
        Need.Of(RpcTable.Find(context.Method), (IMessage)request, caller);

    private static Pass? PassOf(ServerCallContext context) => Pass.Of(context) is { } pass ? pass
        : CredentialCheck.IsOpenToAnyone(context.GetHttpContext()) ? null
        : throw new RejectedException(StatusCode.Unauthenticated, "The call's token has not been checked.");

    /// <summary>Admits a stream of requests. A loss stops its reading, and what it has accepted is answered.</summary>
    private static Pass? Open(ServerCallContext context)
    {
        var pass = PassOf(context);
        pass?.AnswersWhatItAccepted = true;
        pass?.Require(Need.ToOpen(context.Method, pass.Caller));
        return pass;
    }

    private static T Narrowed<T>(T response, Caller caller)
    {
        if (response is ListNetworksResponse list)
        {
            var readable = list.Networks.Where(status => caller.May(Right.Read, status.Network.Name)).ToList();
            list.Networks.Clear();
            list.Networks.Add(readable);
        }
        else if (response is ApplyResponse answer && caller.Node is { } node)
        {
            NodeWrites.Narrow(answer, node);
        }

        return response;
    }

    private static async Task<T> UntilLost<T>(Pass pass, Task<T> call)
    {
        await UntilLost(pass, (Task)call);
        return await call;
    }

    /// <summary>Whatever a call fails with once its pass is lost, the caller hears of the loss.</summary>
    private static async Task UntilLost(Pass pass, Task call)
    {
        try
        {
            await call;
        }
        catch (Exception error) when (
            pass.Loss is { } loss && (error is OperationCanceledException || !pass.AnswersWhatItAccepted))
        {
            throw loss;
        }
    }
}

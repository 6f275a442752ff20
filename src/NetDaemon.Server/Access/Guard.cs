using Grpc.Core;
using Grpc.Core.Interceptors;
using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Server.Access;

/// <summary>
/// Holds every RPC, over gRPC or JSON, to the table of <see cref="Needs"/>. The <see cref="Gate"/> has given each call
/// its pass, but for those that are open to anyone.
/// </summary>
internal sealed class Guard(NodeWrites nodes) : Interceptor
{
    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        return PassOf(context) is { } pass ? UntilLost(pass, CallAsync(pass)) : continuation(request, context);

        async Task<TResponse> CallAsync(Pass pass)
        {
            var caller = pass.Caller;
            var need = Needs.Of(context.Method, request, caller);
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
        pass?.Require(Needs.Of(context.Method, request, pass.Caller));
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
        using var requests = new GuardedReader<TRequest>(requestStream, pass, (request, _) =>
        {
            if (isFirst && request is LoadNetworkRequest load)
            {
                pass.Require(Need.On(load.Network?.Name ?? "", Right.Admin));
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
            ? new GuardedApply((IServerStreamWriter<ApplyResponse>)responseStream, pass, nodes)
            : null;
        using var requests = new GuardedReader<TRequest>(
            requestStream,
            pass,
            (request, cancellation) => apply?.AdmitAsync((request as ApplyRequest)!, cancellation) ?? new(true));
        await UntilLost(
            pass, continuation(requests, apply as IServerStreamWriter<TResponse> ?? responseStream, context));
    }

    private static Pass? PassOf(ServerCallContext context) => Pass.Of(context) is { } pass ? pass
        : Gate.IsOpenToAnyone(context.GetHttpContext()) ? null
        : throw new RejectedException(StatusCode.Unauthenticated, "The call has not passed the gate.");

    /// <summary>Admits a stream of requests. A loss stops its reading, and what it has accepted is answered.</summary>
    private static Pass? Open(ServerCallContext context)
    {
        var pass = PassOf(context);
        pass?.AnswersWhatItAccepted = true;
        pass?.Require(Needs.ToOpen(context.Method, pass.Caller));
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

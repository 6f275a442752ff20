using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Hosting;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Cluster.Forwarding;

/// <summary>
/// Lets every handler work on any daemon. A call that only the owner can serve goes there. Any other waits until this
/// daemon has caught up, so that it sees every acknowledged write. Apply finds its own way, request by request.
/// </summary>
internal sealed class CallRouter(SharedRegistry networks, IHostApplicationLifetime lifetime) : Interceptor
{
    private const string Api = "/netd.v1.";

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        TResponse response = null!;
        await RouteAsync<TRequest, TResponse>(
            request,
            context,
            async () => response = await continuation(request, context),
            answer => Task.FromResult(response = answer));
        return response;
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request, IServerStreamWriter<TResponse> responseStream, ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) => RouteAsync<TRequest, TResponse>(
        request, context, () => continuation(request, responseStream, context), responseStream.WriteAsync);

    public override async Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation)
    {
        await networks.CatchUpAsync(name: null, context.CancellationToken);
        return await continuation(requestStream, context);
    }

    public override async Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation)
    {
        var isFromPeer = new Forwarded(context).IsFromPeer;
        try
        {
            if (isFromPeer)
            {
                await context.WriteResponseHeadersAsync([new(Forwarded.Header, networks.Self)]);
            }

            await continuation(requestStream, responseStream, context);
        }
        catch (OperationCanceledException) when (isFromPeer && lifetime.ApplicationStopping.IsCancellationRequested)
        {
            // Apply has answered all that it accepted.
            throw new NotOwnerException();
        }
    }

    /// <summary>Agents' reports are kept in the owner's memory. These calls are safe to repeat.</summary>
    private static bool IsAboutAgents(object request) =>
        request is ReportRequest or ListAgentsRequest or AwaitInstalledRequest;

    private static string? NetworkOf(object request) => request is DeleteNetworkRequest delete ? delete.Name
        : ((IMessage)request).Descriptor.FindFieldByName("network")?.Accessor.GetValue((IMessage)request) as string;

    /// <summary>False where the network has gone to another daemon, and the call has changed nothing.</summary>
    private static async Task<bool> TryServeAsync(
        Replica? replica, Func<Task> serve, bool reads, CancellationToken cancellation)
    {
        replica?.Hold(begins: true);
        try
        {
            if (replica is not null && reads)
            {
                await replica.CatchUpAsync(cancellation);
                if (!replica.IsOwned && replica.Trouble is null)
                {
                    return false;
                }
            }

            await serve();
            return true;
        }
        catch (NotOwnerException)
        {
            return false;
        }
        finally
        {
            replica?.Hold(begins: false);
        }
    }

    private async Task RouteAsync<TRequest, TResponse>(
        TRequest request, ServerCallContext context, Func<Task> serve, Func<TResponse, Task> relay)
        where TRequest : class
        where TResponse : class
    {
        if (context.Method.StartsWith(Api, StringComparison.Ordinal)
            && request is not (ApplyRequest or ClusterStatusRequest))
        {
            using var ending = CancellationTokenSource.CreateLinkedTokenSource(
                context.CancellationToken, lifetime.ApplicationStopping);
            if (IsAboutAgents(request) || request is OptimizeRequest or DeleteNetworkRequest)
            {
                await ServeAtOwnerAsync(request, context, serve, relay, ending.Token);
                return;
            }

            await networks.CatchUpAsync(NetworkOf(request), ending.Token);
        }

        await serve();
    }

    private async Task ServeAtOwnerAsync<TRequest, TResponse>(
        TRequest request, ServerCallContext context, Func<Task> serve, Func<TResponse, Task> relay,
        CancellationToken cancellation)
        where TRequest : class
        where TResponse : class
    {
        var (call, deletes) = (new Forwarded(context), request is DeleteNetworkRequest);
        for (var search = new OwnerSearch(networks, NetworkOf(request)!, call) { DoesWithoutOwner = deletes }; ;)
        {
            var (replica, owner) = await search.NextAsync(cancellation);
            try
            {
                if (owner is not null)
                {
                    await owner.CallAsync(context.Method, request, call.HeadersFor(owner), relay, cancellation);
                    return;
                }

                if (await TryServeAsync(replica, serve, reads: !deletes, cancellation))
                {
                    return;
                }
            }
            catch (Exception error) when (owner is not null && error is RpcException or ObjectDisposedException)
            {
                cancellation.ThrowIfCancellationRequested();
                search.Failure = Forwarded.Relayed(error, owner);
                if (!Forwarded.IsUntouched(error) && !(IsAboutAgents(request) && search.Failure is JournalException))
                {
                    throw search.Failure;
                }
            }
        }
    }
}

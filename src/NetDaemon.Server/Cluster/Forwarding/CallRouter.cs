using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Hosting;
using NetDaemon.Server.Common;
using NetDaemon.Server.Rpcs;
using NetDaemon.Server.Transport;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Cluster.Forwarding;

/// <summary>
/// Lets every handler work on any daemon: it sends a call to the owner, or has it wait until this daemon has caught up,
/// as the <see cref="RpcTable"/> says.
/// </summary>
internal sealed class CallRouter(ClusterNetworks networks, HeapReserve reserve, IHostApplicationLifetime lifetime)
    : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        TResponse response = null!;
        await RouteAsync<TRequest, TResponse>(
            [request],
            context,
            async () => response = await continuation(request, context),
            answer => Task.FromResult(response = answer));
        return response;
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request, IServerStreamWriter<TResponse> responseStream, ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) => RouteAsync<TRequest, TResponse>(
        [request], context, () => continuation(request, responseStream, context), responseStream.WriteAsync);

    public override async Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation)
    {
        if (RpcTable.Find(context.Method) is not { Served: Served.ByOwner })
        {
            await networks.CatchUpAsync(name: null, context.CancellationToken);
            return await continuation(requestStream, context);
        }

        // The requests are held, because the owner may change and need them again.
        List<TRequest> requests = [];
        using var ending = lifetime.EndingOf(context);
        while (requests is not [.., UpdateNetworkRequest { Last: true }] && await requestStream.MoveNext(ending.Token))
        {
            reserve.RequireRoomFor(0);
            requests.Add(requestStream.Current);
        }

        TResponse response = null!;
        await (requests is []
            ? ServeAsync()
            : RouteAsync<TRequest, TResponse>(requests, context, ServeAsync, got => Task.FromResult(response = got)));
        return response;

        async Task ServeAsync() => response = await continuation(new HeldRequests<TRequest>(requests), context);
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
        List<TRequest> requests, ServerCallContext context, Func<Task> serve, Func<TResponse, Task> relay)
        where TRequest : class
        where TResponse : class
    {
        if (RpcTable.Find(context.Method) is { Served: not Served.AtOnce } rpc)
        {
            using var ending = lifetime.EndingOf(context);
            if (rpc.Served is not (Served.OnceListed or Served.OnceCaughtUp))
            {
                await ServeAtOwnerAsync(rpc, requests, context, serve, relay, ending.Token);
                return;
            }

            var network = rpc.Served == Served.OnceCaughtUp ? rpc.NetworkOf((IMessage)requests[0]) : null;
            await networks.CatchUpAsync(network, ending.Token);
        }

        await serve();
    }

    private async Task ServeAtOwnerAsync<TRequest, TResponse>(
        Rpc rpc, List<TRequest> requests, ServerCallContext context, Func<Task> serve, Func<TResponse, Task> relay,
        CancellationToken cancellation)
        where TRequest : class
        where TResponse : class
    {
        var (call, anyWillDo) = (new Forwarded(context), rpc.Served == Served.ByOwnerIfAny);
        var network = rpc.NetworkOf((IMessage)requests[0]);
        var search = new OwnerSearch(networks, network, call) { DoesWithoutOwner = anyWillDo };
        while (true)
        {
            var (replica, owner) = await search.NextAsync(cancellation);
            try
            {
                if (owner is not null)
                {
                    await owner.CallAsync(context.Method, requests, call.HeadersFor(owner), relay, cancellation);
                    return;
                }

                if (await TryServeAsync(replica, serve, reads: !anyWillDo, cancellation))
                {
                    return;
                }
            }
            catch (Exception error) when (owner is not null && error is RpcException or ObjectDisposedException)
            {
                cancellation.ThrowIfCancellationRequested();
                search.Failure = Forwarded.Relayed(error, owner);
                var mayRepeat = rpc.Served == Served.ByOwnerRepeatably && search.Failure is JournalException;
                if (!Forwarded.IsUntouched(error) && !mayRepeat)
                {
                    throw search.Failure;
                }
            }
        }
    }

    private sealed class HeldRequests<T>(List<T> requests) : IAsyncStreamReader<T>
    {
        private int _index = -1;

        public T Current => requests[_index];

        public Task<bool> MoveNext(CancellationToken cancellationToken) => Task.FromResult(++_index < requests.Count);
    }
}

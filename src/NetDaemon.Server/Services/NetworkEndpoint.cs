using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NetDaemon.Engine;
using NetDaemon.Server.Networks;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

/// <summary>NetworkService, but for Watch, which is <see cref="WatchEndpoint"/>.</summary>
internal sealed partial class NetworkEndpoint(
    NetworkRegistry networks, DaemonOptions options, LongWork longWork, IHostApplicationLifetime lifetime)
    : NetworkService.NetworkServiceBase
{
    public override async Task<CreateNetworkResponse> CreateNetwork(
        CreateNetworkRequest request, ServerCallContext context)
    {
        var header = (await networks.CreateAsync(request.Network)).Header;
        return new CreateNetworkResponse
        {
            Status = new NetworkStatus { Network = header.Network, Cursor = new Cursor { History = header.History } },
        };
    }

    public override async Task<ListNetworksResponse> ListNetworks(
        ListNetworksRequest request, ServerCallContext context)
    {
        var statuses = await Task.WhenAll(
            networks.All.Select(host => StatusOrNullAsync(host, context.CancellationToken)));
        return new ListNetworksResponse { Networks = { statuses.OfType<NetworkStatus>() } };
    }

    public override async Task<DeleteNetworkResponse> DeleteNetwork(
        DeleteNetworkRequest request, ServerCallContext context)
    {
        await networks.DeleteAsync(request.Name);
        return new DeleteNetworkResponse();
    }

    public override async Task Apply(
        IAsyncStreamReader<ApplyRequest> requestStream,
        IServerStreamWriter<ApplyResponse> responseStream,
        ServerCallContext context)
    {
        using var route = networks.OpenRoute(context);
        await new ApplyStream(route, options, requestStream, responseStream).RunAsync(lifetime.ApplicationStopping);
    }

    public override async Task<PreviewResponse> Preview(PreviewRequest request, ServerCallContext context)
    {
        var fork = await networks.Get(request.Network).ForkAsync(_ => true, context.CancellationToken);
        var response = new PreviewResponse { Revision = fork.Revision };
        try
        {
            var commit = await longWork.RunAsync(
                context, cancellation => fork.Transact(request.Events, options.Limits, cancellation));
            response.ChangesOmitted = !Answers.Fit(commit.Trees, withChanges: true, response.Trees);
            return response;
        }
        catch (RejectedException rejected) when (rejected.EventIndex is { } index)
        {
            throw new RejectedException(rejected.Code, $"events[{index}]: {rejected.Message}");
        }
    }

    private static async Task<NetworkStatus?> StatusOrNullAsync(NetworkHost host, CancellationToken cancellation)
    {
        try
        {
            return await host.ReadAsync(engine => StatusOf(host, engine.State), cancellation);
        }
        catch (RejectedException deleted) when (deleted.Code == StatusCode.NotFound)
        {
            return null;
        }
        catch (JournalException failure) when (failure.IsRefusal)
        {
            // One that cannot be read must not hide the others. Its own calls say what is wrong.
            var cursor = new Cursor { History = host.Header.History, Revision = host.History.Head };
            return new NetworkStatus { Network = host.Header.Network, Cursor = cursor };
        }
    }

    private static NetworkStatus StatusOf(NetworkHost host, NetworkState state)
    {
        var status = new NetworkStatus
        {
            Network = host.Header.Network,
            Cursor = new Cursor { History = host.Header.History, Revision = state.Revision },
            Nodes = (uint)state.Topology.NodeCount,
            Links = (uint)state.Topology.DeclaredLinkCount,
        };
        foreach (var tree in state.Trees)
        {
            status.Trees[tree.Name] = tree.Summary;
        }

        return status;
    }
}

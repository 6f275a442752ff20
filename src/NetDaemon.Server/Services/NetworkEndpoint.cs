using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Monitoring;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Optimizing;
using NetDaemon.Server.Settings;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

/// <summary>NetworkService, but for Watch, which is <see cref="WatchEndpoint"/>.</summary>
internal sealed partial class NetworkEndpoint(
    NetworkRegistry networks,
    DaemonOptions options,
    LongWork longWork,
    OpenProposals proposals,
    IHostApplicationLifetime lifetime)
    : NetworkService.NetworkServiceBase
{
    public override async Task<CreateNetworkResponse> CreateNetwork(
        CreateNetworkRequest request, ServerCallContext context)
    {
        var header = (await networks.CreateAsync(request.Network)).Header;
        return new CreateNetworkResponse
        {
            Status = new() { Network = header.Network, Cursor = new Cursor { History = header.HistoryOfCursors } },
        };
    }

    public override async Task<ListNetworksResponse> ListNetworks(
        ListNetworksRequest request, ServerCallContext context)
    {
        var statuses = await Task.WhenAll(networks.All.Select(host => host.StatusAsync(context.CancellationToken)));
        context.ResponseTrailers.Add(NeededFormat.Trailer, $"{FormatVersions.Latest}");
        return new ListNetworksResponse { Networks = { statuses } };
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
        var stream = new ApplyStream(route, options, requestStream, responseStream);
        try
        {
            await stream.RunAsync(context.CancellationToken, lifetime.ApplicationStopping);
        }
        finally
        {
            context.GetHttpContext().Features.Get<CallTimer.Progress>()?.IsDone = stream.HasAnsweredAll;
        }
    }

    public override async Task<PreviewResponse> Preview(PreviewRequest request, ServerCallContext context)
    {
        var limits = networks.Context.Limits;
        var preview = await networks.Get(request.Network)
            .ReadAsync(engine => new Preview(engine.State, request.Events, limits), context.CancellationToken);
        try
        {
            return await longWork.RunAsync(context, cancellation => preview.Finish(limits, cancellation));
        }
        catch (RejectedException rejected) when (rejected.EventIndex is { } index)
        {
            throw new RejectedException(rejected.Code, $"events[{index}]: {rejected.Message}");
        }
    }
}

using Grpc.Core;
using NetDaemon.Server.Access;
using NetDaemon.Server.Optimizing;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

internal sealed partial class NetworkEndpoint
{
    public override async Task Optimize(
        OptimizeRequest request, IServerStreamWriter<OptimizeResponse> responseStream, ServerCallContext context)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(
            context.CancellationToken, lifetime.ApplicationStopping);
        using var place = longWork.TakePlaceToOptimize();
        await responseStream.WriteAsync(await OptimizeCall.RunAsync(
            networks.Get(request.Network),
            request,
            Pass.Of(context)?.Caller.Name,
            Environment.ProcessorCount,
            responseStream.WriteAsync,
            ending.Token));
    }
}

using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Access;
using NetDaemon.Server.Common;
using NetDaemon.Server.Optimizing;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

internal sealed partial class NetworkEndpoint
{
    public override async Task Optimize(
        OptimizeRequest request, IServerStreamWriter<OptimizeResponse> responseStream, ServerCallContext context)
    {
        using var ending = lifetime.EndingOf(context);
        using var place = longWork.TakePlaceToOptimize();
        if (request is { Propose: true, DryRun: false })
        {
            throw RejectedException.Invalid("propose", null, "needs dry_run");
        }

        var call = new OptimizeCall(networks.Get(request.Network), request, Pass.Of(context)?.Caller.Name, proposals);
        await responseStream.WriteAsync(
            await call.RunAsync(Environment.ProcessorCount, responseStream.WriteAsync, ending.Token));
    }
}

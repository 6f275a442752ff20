using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Server.Telemetry;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

internal sealed partial class NetworkEndpoint
{
    public override async Task<ApplyResponse> ApplyOnce(ApplyRequest request, ServerCallContext context)
    {
        var start = Stopwatch.GetTimestamp();
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(
            context.CancellationToken, lifetime.ApplicationStopping);
        using var route = networks.OpenRoute(context);
        var answer = await route.ApplyAsync(request, ending.Token);
        await answer.Durable;
        Meters.Answered(answer.Response, start);
        return answer.Response;
    }
}

using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Server.Common;
using NetDaemon.Server.Telemetry;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

internal sealed partial class NetworkEndpoint
{
    public override async Task<ApplyResponse> ApplyOnce(ApplyRequest request, ServerCallContext context)
    {
        var start = Stopwatch.GetTimestamp();
        using var ending = lifetime.EndingOf(context);
        using var route = networks.OpenRoute(context);
        var answer = await route.ApplyAsync(request, ending.Token);
        await answer.Durable;
        Meters.Answered(answer.Response, start);
        return answer.Response;
    }
}

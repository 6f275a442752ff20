using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

internal sealed partial class NetworkEndpoint
{
    public override async Task<ApplyResponse> ApplyOnce(ApplyRequest request, ServerCallContext context)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(
            context.CancellationToken, lifetime.ApplicationStopping);
        try
        {
            var answer = await networks.Get(request.Network).ApplyAsync(request, Task.CompletedTask, ending.Token);
            await answer.Durable;
            return answer.Response;
        }
        catch (RejectedException rejected) when (rejected.Code != StatusCode.Unavailable)
        {
            return new ApplyResponse { Sequence = request.Sequence, Rejection = rejected.ToRejection() };
        }
    }
}

using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Access;
using NetDaemon.V1;

namespace NetDaemon.Server.Networks;

/// <summary>The route of a daemon on its own, which writes to every network itself.</summary>
internal sealed class LocalRoute(INetworkStore networks, Pass? pass) : IApplyRoute
{
    private readonly Dictionary<string, Task> _lastWrites = [];

    public static PendingAnswer Rejecting(ApplyRequest request, RejectedException rejected) =>
        new(new ApplyResponse { Sequence = request.Sequence, Rejection = rejected.ToRejection() }, Task.CompletedTask);

    public async ValueTask<PendingAnswer> ApplyAsync(ApplyRequest request, CancellationToken cancellation)
    {
        try
        {
            var earlier = _lastWrites.GetValueOrDefault(request.Network, Task.CompletedTask);
            var host = networks.Find(request.Network) ?? throw NetworkRejections.Missing(request.Network);
            var answer = await host.ApplyAsync(request, earlier, cancellation, pass?.Caller);
            _lastWrites[request.Network] = answer.Durable;
            return answer;
        }
        catch (RejectedException rejected) when (rejected.Code != StatusCode.Unavailable)
        {
            return Rejecting(request, rejected);
        }
    }

    public void Expect(List<ApplyRequest> requests) => networks.Find(requests[0].Network)?.Expect(requests);

    public void Dispose()
    {
    }
}

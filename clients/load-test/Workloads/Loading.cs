using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Workloads;

internal static class Loading
{
    private const int EventsInMessage = 5_000;

    /// <summary>Creates a scenario's network under a name, whole or not at all.</summary>
    public static async Task<NetworkStatus> LoadAsync(
        this NetworkService.NetworkServiceClient daemon, string name, Scenario scenario, CancellationToken cancellation)
    {
        using var call = daemon.LoadNetwork(cancellationToken: cancellation);
        try
        {
            var network = new Network(scenario.Network) { Name = name };
            await call.RequestStream.WriteAsync(new() { Network = network }, cancellation);
            foreach (var events in scenario.Setup.Chunk(EventsInMessage))
            {
                await call.RequestStream.WriteAsync(new() { Events = { events } }, cancellation);
            }

            await call.RequestStream.WriteAsync(new() { Last = true }, cancellation);
            await call.RequestStream.CompleteAsync();
        }
        catch (Exception error) when (error is RpcException or InvalidOperationException or IOException)
        {
            // The answer says why the call is over.
        }

        var answer = await call.ResponseAsync;
        return answer.Rejection is not { } rejection ? answer.Status : throw new RpcException(new Status(
            (StatusCode)rejection.Code,
            $"The daemon rejected event {rejection.EventIndex + 1} of the network's setup: {rejection.Message}"));
    }
}

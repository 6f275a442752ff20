using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Workloads;

internal static class Loading
{
    private const int EventsInMessage = 5_000;
    private const int BytesInMessage = 1 << 20;
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(10);

    /// <summary>
    /// Creates a scenario's network under a name. Cancelling works until the last message is sent: after that the
    /// network might appear when its caller has already cleared up.
    /// </summary>
    public static async Task<NetworkStatus> LoadAsync(
        this NetworkService.NetworkServiceClient daemon, string name, Scenario scenario, CancellationToken cancellation)
    {
        using var call = daemon.LoadNetwork(deadline: DateTime.UtcNow + Longest, cancellationToken: default);
        var (message, bytes) = (new LoadNetworkRequest { Network = new(scenario.Network) { Name = name } }, 0);
        foreach (var change in scenario.Setup)
        {
            message.Events.Add(change);
            if ((bytes += change.CalculateSize()) > BytesInMessage || message.Events.Count == EventsInMessage)
            {
                if (!await TrySendAsync(call, message, cancellation))
                {
                    return StatusOf(await call);
                }

                (message, bytes) = (new LoadNetworkRequest(), 0);
            }
        }

        cancellation.ThrowIfCancellationRequested();
        message.Last = true;
        await TrySendAsync(call, message, CancellationToken.None);
        return StatusOf(await call);
    }

    /// <summary>False where the call is over, and its answer says why.</summary>
    private static async Task<bool> TrySendAsync(
        AsyncClientStreamingCall<LoadNetworkRequest, LoadNetworkResponse> call, LoadNetworkRequest message,
        CancellationToken cancellation)
    {
        // A write that waits for room in the HTTP/2 window may never learn that the call has ended.
        var writing = call.RequestStream.WriteAsync(message, CancellationToken.None).WaitAsync(cancellation);
        await Task.WhenAny(writing, call.ResponseAsync);
        cancellation.ThrowIfCancellationRequested();
        return writing.IsCompletedSuccessfully;
    }

    private static NetworkStatus StatusOf(LoadNetworkResponse answer) =>
        answer.Rejection is not { } rejection ? answer.Status : throw new RpcException(new Status(
            (StatusCode)rejection.Code,
            $"The daemon rejected event {rejection.EventIndex + 1} of the network's setup: {rejection.Message}"));
}

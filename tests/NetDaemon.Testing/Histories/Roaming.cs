using Grpc.Core;
using Grpc.Net.Client;
using NetDaemon.V1;

namespace NetDaemon.Testing.Histories;

/// <summary>One stay at one address. It is cancelled when the daemon has been silent for too long.</summary>
internal sealed class Visit(GrpcChannel channel, CancellationTokenSource silence, TimeSpan patience)
{
    public NetworkService.NetworkServiceClient Networks { get; } = new(channel);

    public CancellationToken Token { get; } = silence.Token;

    public bool HadNews { get; private set; }

    public void Heard()
    {
        HadNews = true;
        silence.CancelAfter(patience);
    }
}

/// <summary>Takes a client from address to address, until its work is done.</summary>
internal sealed class Roaming(Func<IReadOnlyList<Uri>> addresses, TimeSpan silence, CancellationToken abandoned)
{
    private int _clients;

    /// <summary>A status that no fault explains is thrown. The work returns only when it is done.</summary>
    public async Task RunAsync(Func<Visit, Task> work)
    {
        var patience = silence;
        for (var turn = Interlocked.Increment(ref _clients); ; turn++, await Task.Delay(20, abandoned))
        {
            if (addresses() is not { Count: > 0 } known)
            {
                continue;
            }

            // A new channel has no back-off to sit out.
            using var channel = GrpcChannel.ForAddress(known[turn % known.Count]);
            using var ending = CancellationTokenSource.CreateLinkedTokenSource(abandoned);
            ending.CancelAfter(patience);
            var visit = new Visit(channel, ending, patience);
            try
            {
                await work(visit);
                return;
            }
            catch (Exception error) when (ending.IsCancellationRequested || IsOutage(error))
            {
                patience = visit.HadNews ? silence : ending.IsCancellationRequested ? patience * 2 : patience;
            }
        }
    }

    // A status with an exception inside was made by the client, for a broken connection.
    private static bool IsOutage(Exception error) =>
        error is IOException
            or RpcException { StatusCode: StatusCode.Unavailable }
            or RpcException { Status.DebugException: not null };
}

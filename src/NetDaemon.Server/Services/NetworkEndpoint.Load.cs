using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Server.Networks;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

internal sealed partial class NetworkEndpoint
{
    /// <summary>Builds the network in an engine that nobody else sees, and registers its snapshot at the end.</summary>
    public override async Task<LoadNetworkResponse> LoadNetwork(
        IAsyncStreamReader<LoadNetworkRequest> requestStream, ServerCallContext context)
    {
        using var ending =
            CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
        var part = await NextAsync();
        var network = part.Network;
        networks.RequireNew(network);
        var engine = new NetworkEngine(network, options.Limits);
        for (var eventsBefore = 0; ; part = await NextAsync())
        {
            if (engine.State.Revision > 0 && part.Network is not null)
            {
                throw RejectedException.Invalid("network.name", part.Network.Name, "belongs in the first message only");
            }

            try
            {
                var changes = await longWork.RunAsync(context, cancellation =>
                    Leftovers.Weigh(engine.State.Transact(part.Events, options.Limits, cancellation)));
                Leftovers.AfterCommit(changes, Task.CompletedTask);
            }
            catch (RejectedException rejected)
            {
                rejected.EventIndex += eventsBefore;
                return new LoadNetworkResponse { Rejection = rejected.ToRejection() };
            }

            eventsBefore += part.Events.Count;
            if (part.Last)
            {
                engine.State.Revision = 1;
                var parts = UntilCancelled(engine.EncodedSnapshot(), ending.Token);
                var host = await networks.CreateAsync(network, new Content(engine, parts));
                return new LoadNetworkResponse
                {
                    Status = await host.ReadAsync(live => StatusOf(host, live.State), context.CancellationToken),
                };
            }
        }

        async Task<LoadNetworkRequest> NextAsync() => await requestStream.MoveNext(ending.Token)
            ? requestStream.Current
            : throw RejectedException.Invalid(
                "last", null, "the stream ended before a message marked as the last, and nothing was created");
    }

    private static IEnumerable<byte[]> UntilCancelled(IEnumerable<byte[]> parts, CancellationToken cancellation)
    {
        foreach (var part in parts)
        {
            yield return part;
            cancellation.ThrowIfCancellationRequested();
        }
    }
}

using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Access;
using NetDaemon.Server.Common;
using NetDaemon.Server.Networks;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

internal sealed partial class NetworkEndpoint
{
    /// <summary>Builds the network in an engine that nobody else sees, and registers its snapshot at the end.</summary>
    public override async Task<LoadNetworkResponse> LoadNetwork(
        IAsyncStreamReader<LoadNetworkRequest> requestStream, ServerCallContext context)
    {
        using var ending = lifetime.EndingOf(context);
        var part = await NextAsync();
        var network = part.Network;
        networks.RequireNew(network);
        var engine = new NetworkEngine(network, networks.Context.Limits);
        for (var eventsBefore = 0; ; part = await NextAsync())
        {
            if (engine.State.Revision > 0 && part.Network is not null)
            {
                throw RejectedException.Invalid("network.name", part.Network.Name, "belongs in the first message only");
            }

            try
            {
                var placements = await longWork.RunAsync(context, cancellation => Add(part, engine, cancellation));
                HeapSweeper.AfterCommit(placements, Task.CompletedTask);
            }
            catch (RejectedException rejected)
            {
                networks.Context.Limits.Memory?.NoteRelease();
                rejected.EventIndex += eventsBefore;
                return new LoadNetworkResponse { Rejection = rejected.ToRejection() };
            }

            eventsBefore += part.Events.Count;
            if (part.Last)
            {
                engine.State.Revision = 1;
                var parts = engine.EncodedSnapshot().UntilCancelled(ending.Token);
                var content = new Content(engine, parts, Pass.Of(context)?.Caller.Name);
                var host = await networks.CreateAsync(network, content);
                return new LoadNetworkResponse { Status = await host.StatusAsync(context.CancellationToken) };
            }
        }

        async Task<LoadNetworkRequest> NextAsync() => await requestStream.MoveNext(ending.Token)
            ? requestStream.Current
            : throw RejectedException.Invalid(
                "last", null, "the stream ended before a message marked as the last, and nothing was created");
    }

    /// <summary>Gives the number of placements. A load is stored as a snapshot, so no commit lists them.</summary>
    private long Add(LoadNetworkRequest part, NetworkEngine engine, CancellationToken cancellation)
    {
        var budget = new RequestBudget(networks.Context.Limits, part.Events, cancellation) { ListsPlacements = false };
        engine.State.Transact(part.Events, budget);
        return budget.Placements;
    }
}

using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Updating;
using NetDaemon.Server.Access;
using NetDaemon.Server.Common;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

internal sealed partial class NetworkEndpoint
{
    public override Task<UpdateNetworkResponse> UpdateNetwork(
        UpdateNetworkRequest request, ServerCallContext context)
    {
        request.Last = true;
        return UpdateAsync(_ => Task.FromResult(request), context);
    }

    public override Task<UpdateNetworkResponse> UpdateNetworkInParts(
        IAsyncStreamReader<UpdateNetworkRequest> requestStream, ServerCallContext context) => UpdateAsync(
        async cancellation => await requestStream.MoveNext(cancellation)
            ? requestStream.Current
            : throw RejectedException.Invalid(
                "last", null, "the stream ended before a message marked as the last, and nothing was changed"),
        context);

    private static void RequireNoOptions(UpdateNetworkRequest part)
    {
        if (part is not { Network: "", Preview: false, Force: false, MissingCause: "", HasIfRevision: false })
        {
            throw RejectedException.Invalid("network", null, "it and the options belong in the first message only");
        }
    }

    private async Task<UpdateNetworkResponse> UpdateAsync(
        Func<CancellationToken, Task<UpdateNetworkRequest>> next, ServerCallContext context)
    {
        using var ending = lifetime.EndingOf(context);
        var first = await next(ending.Token);
        var (host, limits) = (networks.Get(first.Network), networks.Context.Limits);
        var wanted = new WantedTopology(host.Header.Network, limits);
        for (var part = first; !await AddAsync(part);)
        {
            RequireNoOptions(part = await next(ending.Token));
        }

        using var update = new NetworkUpdate(first, wanted, limits);
        var fork = await host.ReadAsync(engine => update.Begin(engine.State), ending.Token);
        var compared = await longWork.RunAsync(context, cancellation => update.CompareWith(fork, cancellation));
        if (first.Preview)
        {
            await longWork.RunAsync(context, cancellation => update.ApplyTo(fork, cancellation));
        }
        else if (compared.Changed)
        {
            var answer = await host.WriteAsync(
                (engine, planned, givingUp) => planned.ApplyTo(engine.State, givingUp),
                update,
                Task.CompletedTask,
                ending.Token,
                Pass.Of(context)?.Caller.Name);
            await answer.Durable;
        }

        return update.Response;

        Task<bool> AddAsync(UpdateNetworkRequest part) => longWork.RunAsync(context, cancellation =>
        {
            wanted.Add(part, cancellation);
            return part.Last;
        });
    }
}

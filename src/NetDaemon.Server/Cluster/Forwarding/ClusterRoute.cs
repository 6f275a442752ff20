using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Networks;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Cluster.Forwarding;

/// <summary>
/// Takes each request to its network's owner: here, or down one stream to each other daemon. Requests that go the same
/// way keep their order by themselves. One that goes another way waits until the one before it is answered.
/// </summary>
internal sealed class ClusterRoute(ClusterNetworks networks, Forwarded call) : IApplyRoute
{
    private readonly Dictionary<string, ApplyLink> _links = [];

    // For each network, the way that its last request went, which is a link or a tenure, and how that ends.
    private readonly Dictionary<string, (object? Way, Task Done)> _lastWrites = [];

    public ValueTask<PendingAnswer> ApplyAsync(ApplyRequest request, CancellationToken cancellation) =>
        ApplyAsync(request, new OwnerSearch(networks, request.Network, call), cancellation);

    public void Expect(List<ApplyRequest> requests)
    {
        if (networks.Find(requests[0].Network) is { IsOwned: true } host)
        {
            host.Expect(requests);
        }
    }

    public void Dispose()
    {
        foreach (var link in _links.Values)
        {
            link.Dispose();
        }
    }

    private async ValueTask<PendingAnswer> ApplyAsync(
        ApplyRequest request, OwnerSearch search, CancellationToken cancellation)
    {
        var (lastWay, earlier) = _lastWrites.GetValueOrDefault(request.Network, (null, Task.CompletedTask));
        var format = NeededFormat.Of(request.Events);
        while (true)
        {
            var (replica, owner) = await search.NextAsync(cancellation);
            if (replica is not null && await ObstacleToAsync(format) is { } older)
            {
                return LocalRoute.Rejecting(request, older);
            }

            // An owner of an older release would ignore the fields that it does not know.
            var link = owner?.FormatVersion >= format ? await LinkToAsync(owner, search, cancellation) : null;
            if (owner is not null && link is null)
            {
                continue;
            }

            var way = (object?)link ?? replica?.Tenure;
            if (way is null || way != lastWay)
            {
                await earlier.WaitAsync(cancellation);
            }

            if (replica is null)
            {
                return LocalRoute.Rejecting(request, NetworkRejections.Missing(request.Network));
            }

            try
            {
                var answer = await (link?.SendAsync(request, search, cancellation)
                    ?? replica.Host.ApplyAsync(request, earlier, cancellation, call.Pass?.Caller));
                _lastWrites[request.Network] = (way, answer.Durable);
                return answer;
            }
            catch (NotOwnerException)
            {
                // The way closed just now, and the request has not gone.
            }
            catch (RejectedException rejected)
                when (rejected.Code is StatusCode.ResourceExhausted or StatusCode.FailedPrecondition)
            {
                return LocalRoute.Rejecting(request, rejected);
            }
        }
    }

    /// <summary>Asked before the engine runs, since it cannot take a request back without a reload.</summary>
    private async ValueTask<RejectedException?> ObstacleToAsync(int format)
    {
        try
        {
            if (format > networks.Journal.FormatVersion)
            {
                await networks.Journal.Store.Format.RequireReadersAsync(format);
            }

            return null;
        }
        catch (JournalException refusal) when (refusal.NeedsUpgrade)
        {
            return NetworkRejections.NeedsUpgrade(refusal);
        }
    }

    /// <summary>Null where the owner cannot be reached.</summary>
    private async ValueTask<ApplyLink?> LinkToAsync(
        PeerChannel owner, OwnerSearch search, CancellationToken cancellation)
    {
        if (_links.GetValueOrDefault(owner.Id) is { IsOpen: true } open)
        {
            return open;
        }

        _links.Remove(owner.Id);
        var link =
            await ApplyLink.TryOpenAsync(owner, call, search, networks.Context.Options, RerouteAsync, cancellation);
        return link is null ? null : _links[owner.Id] = link;
    }

    /// <summary>Sends on, in order and by a route of their own, the requests that a former owner gave back.</summary>
    private async Task RerouteAsync(List<ForwardedRequest> requests)
    {
        using var route = new ClusterRoute(networks, call);
        List<Task> answers = [];
        try
        {
            foreach (var sent in requests)
            {
                // The first goes on with its search, so that it is not passed to and fro for ever.
                answers.Add(sent.AnswerWhenDurableAsync(await (answers.Count == 0
                    ? route.ApplyAsync(sent.Request, sent.Search, call.Cancellation)
                    : route.ApplyAsync(sent.Request, call.Cancellation))));
            }
        }
        catch (Exception error)
        {
            requests[answers.Count..].ForEach(sent => sent.Fail(error));
        }

        await Task.WhenAll(answers);
    }
}

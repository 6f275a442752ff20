using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Access;
using NetDaemon.Server.Cluster.Forwarding;
using NetDaemon.Server.Rpcs;
using NetDaemon.Server.Telemetry;
using NetDaemon.Storage.Etcd;
using NetDaemon.V1;

namespace NetDaemon.Server.Cluster;

/// <summary>ClusterService. It answers without a quorum too, since that is when it is wanted most.</summary>
/// <param name="cluster">Null in a daemon on its own.</param>
internal sealed class ClusterEndpoint(FailureLog failures, ClusterNetworks? cluster = null)
    : ClusterService.ClusterServiceBase
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    public override async Task<ClusterStatusResponse> ClusterStatus(
        ClusterStatusRequest request, ServerCallContext context)
    {
        var networks = cluster ?? throw new RejectedException(
            StatusCode.FailedPrecondition, "This daemon runs on its own, without --etcd.");
        var (call, caller) = (new Forwarded(context), CredentialCheck.CallerOf(context.GetHttpContext())!);
        var passing = call.IsFromPeer ? null : networks.Barrier.PassAsync(Patience, context.CancellationToken);
        await (passing ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var status = new ClusterStatusResponse
        {
            Member = networks.Self,
            Trouble = passing is { IsCompletedSuccessfully: false } ? networks.Barrier.Failure.Message : "",
            Networks =
            {
                networks.Replicas.Where(replica => caller.May(Right.Read, replica.Name))
                    .OrderBy(replica => replica.Name, StringComparer.Ordinal)
                    .Select(replica => StatusOf(replica, networks.Roster)),
            },
        };
        var daemons = call.IsFromPeer ? [] : networks.Roster.Daemons;
        status.Members.Add(await Task.WhenAll(daemons.OrderBy(peer => peer.Member.Address, StringComparer.Ordinal)
            .Select(async peer => WithLag(
                new ClusterMember
                {
                    Id = peer.Id,
                    Address = peer.Member.Address,
                    Leaving = peer.Member.Leaving,
                    OwnedNetworks = (uint)status.Networks.Count(network => network.Owner == peer.Id),
                },
                status,
                peer.Id == networks.Self ? status : await AskAsync(networks.Roster.ChannelTo(peer.Id), call)))));
        return status;
    }

    private static ClusterNetwork StatusOf(Replica replica, Roster roster) => new()
    {
        Name = replica.Name,
        Owner = replica.Listing.Owner.Member is var owner && roster.Find(owner) is not null ? owner : "",
        Revision = replica.Listing.Head.Revision,
        InstalledRevision = replica.Host.History.Head,
        Trouble = replica.Trouble?.Message ?? "",
    };

    private static ClusterMember WithLag(
        ClusterMember member, ClusterStatusResponse ours, ClusterStatusResponse? theirs)
    {
        if (theirs?.Networks.DistinctBy(network => network.Name).ToDictionary(network => network.Name) is { } held)
        {
            member.Lag = (ulong)ours.Networks.Sum(network => (long)(network.Revision
                - Math.Min(network.Revision, held.GetValueOrDefault(network.Name)?.InstalledRevision ?? 0)));
        }

        return member;
    }

    private async Task<ClusterStatusResponse?> AskAsync(PeerChannel? peer, Forwarded call)
    {
        try
        {
            return peer is null ? null : await new ClusterService.ClusterServiceClient(peer.Invoker)
                .ClusterStatusAsync(new(), call.HeadersFor(peer), DateTime.UtcNow + Patience, call.Cancellation);
        }
        catch (Exception error) when (error is RpcException or ObjectDisposedException)
        {
            call.Cancellation.ThrowIfCancellationRequested();
            failures.Report("peer-status", $"{peer!.Address}: {error.Describe()}");
            return null;
        }
    }
}

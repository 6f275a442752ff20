using System.Diagnostics;
using NetDaemon.Storage.Etcd;

namespace NetDaemon.Server.Cluster;

/// <summary>
/// This daemon's part in spreading the networks, and in trimming their logs. Each step rests on a view that may be out
/// of date, and etcd refuses it if so; the next look then starts afresh.
/// </summary>
internal sealed class OwnerBalancer(ClusterNetworks networks)
{
    private const int TrimmedAtOnce = 64;
    private static readonly TimeSpan BriefWait = TimeSpan.FromMilliseconds(100);

    // Networks move only once they have been uneven for this long, which lets creations and starts run their course.
    private static readonly TimeSpan LeastUneven = TimeSpan.FromSeconds(1);

    private readonly Roster _roster = networks.Roster;
    private readonly Stopwatch _uneven = new();

    /// <summary>Claims its share of the networks that have no owner, or else gives away what it has too many.</summary>
    public async Task BalanceAsync()
    {
        var (candidates, steps, orphans) = (_roster.Candidates, new List<Task>(), new List<Listing>());
        foreach (var replica in networks.Replicas)
        {
            replica.RecoverIfDue();
            var listing = replica.Listing;
            if (listing.Owner.Member == networks.Self)
            {
                steps.AddRange(replica.NeedsNewTenure && listing == replica.Listing ? [ClaimAsync(listing)] : []);
            }
            else if (listing.Damage is null && _roster.Find(listing.Owner.Member) is not { Member.Address.Length: > 0 })
            {
                orphans.Add(listing);
            }
        }

        if (candidates.Exists(peer => peer.Id == networks.Self))
        {
            var spread = _roster.SpreadOver(candidates);
            steps.AddRange(orphans.Count == 0
                ? GiveAway(spread, candidates)
                : orphans.OrderBy(listing => listing.History, StringComparer.Ordinal)
                    .Where(_ => spread.TakeCandidate() == networks.Self).Select(ClaimAsync));
        }

        if (steps.Count > 0)
        {
            await Task.WhenAll(steps);
            await networks.Barrier.PassAsync(EtcdClient.Patience, CancellationToken.None);
        }
    }

    /// <summary>Gives all of its networks to the other daemons, until none is left or nobody takes them.</summary>
    public async Task HandOverAllAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await networks.Barrier.PassAsync(EtcdClient.Patience, cancellation);
            var candidates = _roster.Candidates.Where(peer => peer.Id != networks.Self).ToDictionary(peer => peer.Id);
            var own = networks.Replicas.Where(replica => replica.Listing.Owner.Member == networks.Self).ToList();
            if (candidates.Count == 0 || own.Count == 0)
            {
                return;
            }

            var spread = _roster.SpreadOver(candidates.Values);
            await Task.WhenAll(
                own.Select(replica => replica.HandOverAsync(candidates[spread.TakeCandidate()], BriefWait)));
        }
    }

    public Task TrimAsync() => Task.WhenAll(networks.Replicas
        .Where(replica => replica.IsOwned && replica.Trimmer.Surplus > 0)
        .OrderByDescending(replica => replica.Trimmer.Surplus)
        .Take(TrimmedAtOnce)
        .Select(replica => replica.Trimmer.TrimAsync()));

    /// <summary>Moves the clock after etcd was full, to learn when it has room, and to put the clock back.</summary>
    public Task RestoreClockAsync() => networks.Feed.LacksClock || networks.Journal.Store.Committer.NoSpace is not null
        ? networks.Journal.Store.Committer.CommitAsync(new())
        : Task.CompletedTask;

    private IEnumerable<Task> GiveAway(OwnerSpread spread, List<Peer> candidates)
    {
        var takers = spread.Moves().Where(move => move.From == networks.Self).Select(move => move.To).ToList();
        if (takers.Count > 0 && _uneven.Elapsed < LeastUneven)
        {
            _uneven.Start();
            return [];
        }

        _uneven.Reset();
        return networks.Replicas.Where(replica => replica.IsOwned && !replica.IsHeld)
            .Zip(takers, (replica, taker) =>
                replica.HandOverAsync(candidates.Single(peer => peer.Id == taker), BriefWait));
    }

    private Task ClaimAsync(Listing listing)
    {
        // An owner that has come back since the roster was read keeps its network.
        var owner = _roster.Find(listing.Owner.Member);
        return owner is { Member.Address.Length: > 0 } && owner.Id != networks.Self
            ? Task.CompletedTask
            : networks.Journal.Catalog.TransferAsync(listing, networks.Self, (listing.Owner.Member, owner?.PutAt ?? 0));
    }
}

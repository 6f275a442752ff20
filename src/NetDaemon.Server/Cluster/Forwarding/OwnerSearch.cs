using System.Diagnostics;
using NetDaemon.Storage;
using NetDaemon.Storage.Etcd;

namespace NetDaemon.Server.Cluster.Forwarding;

/// <summary>
/// One call's search for a network's owner. Its first guess costs nothing; for each later one it asks etcd, and it
/// waits through an election.
/// </summary>
internal sealed class OwnerSearch(ClusterNetworks networks, string name, Forwarded call)
{
    private const int LongestPauseMilliseconds = 50;

    private readonly Stopwatch _clock = new();
    private int _guesses;

    /// <summary>Why the last guess was of no use, if that is worth telling.</summary>
    public Exception? Failure { get; set; }

    /// <summary>Whether this daemon may serve the call where no owner does, as none can once etcd is full.</summary>
    public bool DoesWithoutOwner { get; init; }

    /// <summary>What remains of the patience. It is used up from when this is first asked, until a pause.</summary>
    public TimeSpan Left
    {
        get
        {
            _clock.Start();
            return TimeSpan.FromTicks(Math.Max((EtcdClient.Patience - _clock.Elapsed).Ticks, 0));
        }
    }

    /// <summary>The replica, null where there is no such network, and the owner, null for this daemon.</summary>
    public async ValueTask<(Replica? Replica, PeerChannel? Owner)> NextAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var isChecked = _guesses++ > 0 || !networks.IsCurrent;
            if (isChecked)
            {
                await CheckAsync(cancellation);
            }

            var replica = networks.FindReplica(name);
            if (replica is null ? isChecked : replica.IsOwned)
            {
                return (replica, null);
            }

            if (replica?.Listing.Owner.Member is not { } owner)
            {
                continue;
            }

            if (DoesWithoutOwner && isChecked && networks.Roster.ChannelTo(owner) is null)
            {
                return (replica, null);
            }

            // Where the keys are damaged no owner is known, so any daemon refuses its calls, or deletes it.
            if (owner == networks.Self || (isChecked && replica.Listing.Damage is not null))
            {
                await RecoveryAsync(replica.Settled, cancellation);
                if (replica.IsOwned || (replica.Trouble is not null && replica.Listing.Owner.Member == owner))
                {
                    return (replica, null);
                }
            }
            else if (call.IsFromPeer && isChecked)
            {
                throw new NotOwnerException();
            }
            else if (!call.IsFromPeer && networks.Roster.ChannelTo(owner) is { } peer)
            {
                return (replica, peer);
            }
            else
            {
                await RecoveryAsync(networks.Loaded.Task, cancellation);
            }
        }
    }

    /// <summary>For while the call is with an owner, or the network is being read, however long that takes.</summary>
    public void Pause() => _clock.Stop();

    private async Task CheckAsync(CancellationToken cancellation)
    {
        var left = Left;
        if (left < TimeSpan.FromMilliseconds(4 * LongestPauseMilliseconds))
        {
            throw Failure ?? new JournalException(
                $"Network {name} has no owner. {networks.Journal.Store.Committer.Trouble}".TrimEnd());
        }

        await Task.Delay(Math.Clamp(5 * (_guesses - 2), 0, LongestPauseMilliseconds), cancellation);
        await networks.Barrier.PassAsync(left, cancellation);
    }

    private async Task RecoveryAsync(Task recovered, CancellationToken cancellation)
    {
        if (!recovered.IsCompleted)
        {
            Pause();
            await recovered.WaitAsync(cancellation);
        }
    }
}

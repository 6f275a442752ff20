using NetDaemon.Engine.Snapshots;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Publishing;

/// <summary>
/// Tells a network's subscribers when there is something for them to read. One that watches a node is indexed by
/// it, and costs nothing while the commits concern others. For any thread.
/// </summary>
internal sealed class Subscribers
{
    private readonly HashSet<Subscription> _general = [];
    private readonly Dictionary<string, HashSet<Subscription>> _byNode = [];

    public Subscribers() => OwnLinks = new OwnLinkFeed(Lock);

    public Lock Lock { get; } = new();

    public OwnLinkFeed OwnLinks { get; }

    public WakeQueue WakeQueue { get; } = new();

    public ulong Announced { get; private set; }

    public int Count { get; private set; }

    /// <summary>Without the lock it is only a hint.</summary>
    public bool HasWatchesOfNodes => _byNode.Count > 0;

    /// <summary>How many revisions the slowest subscriber is behind.</summary>
    public ulong Lag
    {
        get
        {
            lock (Lock)
            {
                return Announced - All.Select(subscription => subscription.Served).Append(Announced).Min();
            }
        }
    }

    private IEnumerable<Subscription> All => _general.Concat(_byNode.Values.SelectMany(some => some));

    public Subscription Add(WatchFilter filter)
    {
        var subscription = new Subscription(this, filter.IncludeEvents ? null : filter.Node);
        lock (Lock)
        {
            Count++;
            OwnLinks.Add(subscription, filter.Router);
            if (subscription.Node is not { } node)
            {
                _general.Add(subscription);
            }
            else if (!_byNode.TryAdd(node, [subscription]))
            {
                _byNode[node].Add(subscription);
            }
        }

        return subscription;
    }

    public void Remove(Subscription subscription)
    {
        lock (Lock)
        {
            Count--;
            OwnLinks.Remove(subscription);
            var group = subscription.Node is null ? _general : _byNode[subscription.Node];
            if (group.Remove(subscription) && group.Count == 0 && subscription.Node is not null)
            {
                _byNode.Remove(subscription.Node);
            }
        }
    }

    /// <summary>Announces consecutive commits, once the history holds them.</summary>
    /// <param name="commits">Read only where a node is watched.</param>
    public void Announce(ulong first, ulong last, IEnumerable<Commit> commits)
    {
        lock (Lock)
        {
            Announced = last;
            Wake(_general, first, last);
            OwnLinks.Announce(first, last);
            foreach (var commit in HasWatchesOfNodes ? commits : [])
            {
                WakeConcerned(commit);
            }
        }
    }

    /// <summary>Has everyone read the history again, up to its head.</summary>
    public void AnnounceAnything(ulong head)
    {
        lock (Lock)
        {
            Announced = head;
            Wake(All, 1, head);
        }
    }

    private void WakeConcerned(Commit commit)
    {
        foreach (var delta in commit.Trees)
        {
            if (WatchFilter.ConcernsEveryNode(delta))
            {
                Wake(_byNode.Values.SelectMany(some => some), commit.Revision, commit.Revision);
                return;
            }

            foreach (var node in WatchFilter.NodesConcernedBy(delta))
            {
                if (_byNode.TryGetValue(node, out var concerned))
                {
                    Wake(concerned, commit.Revision, commit.Revision);
                }
            }
        }
    }

    private static void Wake(IEnumerable<Subscription> subscriptions, ulong first, ulong last)
    {
        foreach (var subscription in subscriptions)
        {
            subscription.Wake(first, last);
        }
    }
}

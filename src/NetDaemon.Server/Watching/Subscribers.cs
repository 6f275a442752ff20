using NetDaemon.Engine.Snapshots;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Watching;

/// <summary>
/// Tells a network's subscribers when there is something for them to read. One that watches a node is indexed by
/// it, and costs nothing while the commits concern others. For any thread.
/// </summary>
internal sealed class Subscribers
{
    private readonly Lock _lock = new();
    private readonly HashSet<Subscription> _general = [];
    private readonly Dictionary<string, HashSet<Subscription>> _byNode = [];
    private ulong _announced;

    public Subscription Add(WatchFilter filter)
    {
        var subscription = new Subscription(this, filter.IncludeEvents ? null : filter.Node);
        lock (_lock)
        {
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

    /// <summary>Announces consecutive commits, once the history holds them.</summary>
    public void Announce(IReadOnlyList<Commit> commits)
    {
        lock (_lock)
        {
            _announced = commits[^1].Revision;
            Wake(_general, commits[0].Revision);
            for (var index = 0; index < commits.Count && _byNode.Count > 0; index++)
            {
                WakeConcerned(commits[index]);
            }
        }
    }

    /// <summary>Has everyone read the history again, up to its head.</summary>
    public void AnnounceAnything(ulong head)
    {
        lock (_lock)
        {
            _announced = head;
            Wake(_general.Concat(_byNode.Values.SelectMany(some => some)), 1);
        }
    }

    private static void Wake(IEnumerable<Subscription> subscriptions, ulong revision)
    {
        foreach (var subscription in subscriptions)
        {
            subscription.Wake(revision);
        }
    }

    private void WakeConcerned(Commit commit)
    {
        foreach (var delta in commit.Trees)
        {
            if (WatchFilter.ConcernsEveryNode(delta))
            {
                Wake(_byNode.Values.SelectMany(some => some), commit.Revision);
                return;
            }

            foreach (var node in WatchFilter.NodesConcernedBy(delta))
            {
                if (_byNode.TryGetValue(node, out var concerned))
                {
                    Wake(concerned, commit.Revision);
                }
            }
        }
    }

    /// <summary>One subscriber's bell.</summary>
    public sealed class Subscription(Subscribers owner, string? node) : IDisposable
    {
        // The first revision announced to it since it last asked. It starts as if it had missed them all.
        private ulong? _firstUnread = 1;
        private TaskCompletionSource? _bell;

        public string? Node { get; } = node;

        /// <summary>
        /// Which revisions to read next: those after the first number and up to the second. The subscriber has
        /// no use for any other since it last asked.
        /// </summary>
        public (ulong After, ulong Through) TakeNews()
        {
            lock (owner._lock)
            {
                var after = _firstUnread is { } first ? first - 1 : owner._announced;
                _firstUnread = null;
                return (after, owner._announced);
            }
        }

        public Task WaitForNews()
        {
            lock (owner._lock)
            {
                return _firstUnread is null
                    ? (_bell ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task
                    : Task.CompletedTask;
            }
        }

        public void Dispose()
        {
            lock (owner._lock)
            {
                var group = Node is null ? owner._general : owner._byNode[Node];
                if (group.Remove(this) && group.Count == 0 && Node is not null)
                {
                    owner._byNode.Remove(Node);
                }
            }
        }

        /// <summary>Under the owner's lock.</summary>
        public void Wake(ulong revision)
        {
            _firstUnread = Math.Min(_firstUnread ?? revision, revision);
            _bell?.SetResult();
            _bell = null;
        }
    }
}

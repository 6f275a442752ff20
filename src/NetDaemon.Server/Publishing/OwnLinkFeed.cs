using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.V1;

namespace NetDaemon.Server.Publishing;

/// <summary>
/// Gives the watch of a node that node's links. A commit does not say whose links it changed, so the writer lists them
/// for the nodes that are watched, and each list waits here until its revision is sent. For any thread.
/// </summary>
internal sealed class OwnLinkFeed(Lock subscribersLock)
{
    // A reader that stalls holds no more lists than these, and the latest is always among them.
    private const int MostLists = 16;

    private readonly Dictionary<Subscription, Reader> _readers = [];
    private readonly Dictionary<string, HashSet<Reader>> _byNode = [];

    // Those with a list whose revision is not on disk yet.
    private readonly HashSet<Reader> _toWake = [];

    /// <summary>Under the lock.</summary>
    public void Add(Subscription subscription, string? node)
    {
        if (node is not null)
        {
            var reader = _readers[subscription] = new Reader(subscription, node);
            _byNode.TryAdd(node, []);
            _byNode[node].Add(reader);
        }
    }

    /// <summary>Under the lock.</summary>
    public void Remove(Subscription subscription)
    {
        if (_readers.Remove(subscription, out var reader))
        {
            _toWake.Remove(reader);
            if (_byNode[reader.Node].Remove(reader) && _byNode[reader.Node].Count == 0)
            {
                _byNode.Remove(reader.Node);
            }
        }
    }

    /// <summary>Makes a new subscriber's first list, in the network's turn.</summary>
    public OwnLinks Start(Subscription subscription, Topology topology, ulong revision)
    {
        lock (subscribersLock)
        {
            return StartAgain(_readers[subscription], topology, revision);
        }
    }

    /// <summary>In the turn of a network that was read again, and so may have lost or skipped revisions.</summary>
    public void StartAgain(Topology topology, ulong revision)
    {
        lock (subscribersLock)
        {
            foreach (var reader in _readers.Values)
            {
                StartAgain(reader, topology, revision);
            }
        }
    }

    /// <summary>Lists the links of the watched nodes that a revision concerns, in the network's turn.</summary>
    public void Follow(Topology topology, ulong revision)
    {
        // This needs no lock, since a reader that is being added gets its first list in a later turn.
        if (_readers.Count > 0)
        {
            Follow(EndsOfChangedLinks(topology), topology, revision);
        }
    }

    /// <summary>Wakes those who have a list among some revisions. Under the lock.</summary>
    public void Announce(ulong first, ulong last)
    {
        if (_toWake.Count > 0)
        {
            _toWake.RemoveWhere(reader => reader.Wake(first, last));
        }
    }

    /// <summary>The latest list up to a revision that the subscriber has not taken yet, or null.</summary>
    public OwnLinks? Take(Subscription subscription, ulong through)
    {
        lock (subscribersLock)
        {
            var lists = _readers[subscription].Lists;
            var due = lists.FindLastIndex(list => list.Revision <= through);
            var links = due < 0 ? null : lists[due].Links;
            lists.RemoveRange(0, due + 1);
            return links;
        }
    }

    private static HashSet<string> EndsOfChangedLinks(Topology topology)
    {
        HashSet<string> ends = [];
        foreach (var (slot, before) in topology.Links.Changed)
        {
            if (topology.Links[slot] is var now && (before.Order, before.Down) != (now.Order, now.Down))
            {
                Add(before);
                Add(now);
            }
        }

        foreach (var slot in topology.LinkCauses.Changed)
        {
            Add(topology.Links[slot]);
        }

        return ends;

        void Add(in LinkRecord link)
        {
            if (link.Exists)
            {
                ends.Add(topology.Nodes[link.A].Id);
                ends.Add(topology.Nodes[link.B].Id);
            }
        }
    }

    private void Follow(HashSet<string> nodes, Topology topology, ulong revision)
    {
        lock (subscribersLock)
        {
            foreach (var node in nodes.Where(_byNode.ContainsKey))
            {
                var links = CauseListings.LinksAt(node, topology);
                foreach (var reader in _byNode[node])
                {
                    Offer(reader, revision, links);
                }
            }
        }
    }

    private OwnLinks StartAgain(Reader reader, Topology topology, ulong revision)
    {
        var links = CauseListings.LinksAt(reader.Node, topology);
        reader.Lists.Clear();
        Offer(reader, revision, links);
        return links;
    }

    private void Offer(Reader reader, ulong revision, OwnLinks links)
    {
        if (reader.Lists.Count == MostLists)
        {
            reader.Lists.RemoveAt(MostLists - 1);
        }

        reader.Lists.Add((revision, links));
        _toWake.Add(reader);
    }

    private sealed class Reader(Subscription subscription, string node)
    {
        public string Node => node;

        /// <summary>In the order of their revisions.</summary>
        public List<(ulong Revision, OwnLinks Links)> Lists { get; } = [];

        /// <returns>Whether no list waits for a later revision.</returns>
        public bool Wake(ulong first, ulong last)
        {
            foreach (var (revision, _) in Lists.Where(list => list.Revision >= first && list.Revision <= last))
            {
                subscription.Wake(revision, revision);
            }

            return Lists.Count == 0 || Lists[^1].Revision <= last;
        }
    }
}

using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;
using Key = (long Demand, long Order, int Node);

namespace NetDaemon.Algorithms.Capacitated.Repair;

/// <summary>
/// Finds places for the waiting nodes of a tree with constraints. There many nodes may wait beside free capacity, so it
/// never tries them all. First each node that has gained something offers it to the nearest waiting node. Then those
/// are tried that may have a place for another cause, the smallest and oldest first. Which of them are tried in vain
/// depends on the tree's history, and the outcome does not.
/// </summary>
internal sealed class ConstrainedWaking(
    Clusters clusters, ConstraintSet constraints, PlaceFinder finder, WaitingFinder waiting)
{
    private static readonly Key Last = (long.MaxValue, 0, 0);

    private readonly Tallies _tallies = clusters.Tallies!;
    private readonly SortedSet<Key> _all = [];
    private readonly SortedSet<Key> _toTry = [];
    private readonly PriorityQueue<int, (double Cost, long Order, long ParentOrder)> _offers = new();
    private readonly HashSet<int> _lighterRoots = [];
    private readonly List<int> _found = [];

    // While some root has gained spare load, every waiting node after this one is tried.
    private Key _scanned;

    public void Add(Key key)
    {
        _all.Add(key);
        _toTry.Add(key);
        waiting.Add(key.Node);
    }

    public void Remove(Key key)
    {
        _all.Remove(key);
        _toTry.Remove(key);
        waiting.Remove(key.Node);
    }

    public void Reconsider(int node)
    {
        if (waiting.Contains(node))
        {
            _toTry.Add((clusters.DemandOf(node), clusters.OrderOf(node), node));
        }
    }

    /// <summary>The next waiting node that has a place. The caller attaches it before it asks again.</summary>
    public bool TryFindNext(out int node, out Hop uplink)
    {
        if (_all.Count > 0)
        {
            ReadChanges();
            if (TryTakeOffer(out node, out uplink) || TryOthers(out node, out uplink))
            {
                return true;
            }
        }
        else
        {
            _tallies.Drawing?.ForgetWhoWasBlocked();
        }

        ForgetChanges();
        _offers.Clear();
        _lighterRoots.Clear();
        (node, uplink, _scanned) = (-1, Hop.None, default);
        return false;
    }

    private void ReadChanges()
    {
        var largest = _all.Max.Demand;
        var lighter = constraints.LimitsLinks
            ? clusters.GainedSpare
            : _tallies.LighterClusters.Where(cluster => cluster.Spare < largest).Select(cluster => cluster.Gate);
        var members = lighter.Where(node => clusters[node] == NodeStatus.Member).Select(clusters.TopOf).Distinct()
            .SelectMany(gate => clusters.Forest.Subtree(gate, []));
        foreach (var parent in members.Concat(clusters.NewlyAttached).Concat(_tallies.Opened).Distinct())
        {
            QueueOffer(parent, CheapestFrom(parent));
        }

        _lighterRoots.UnionWith(_tallies.LighterRoots.Where(root => root.Spare < largest).Select(root => root.Root));
        ForgetChanges();
    }

    private void ForgetChanges()
    {
        clusters.NewlyAttached.Clear();
        clusters.GainedSpare.Clear();
        _tallies.Opened.Clear();
        _tallies.LighterClusters.Clear();
        _tallies.LighterRoots.Clear();
    }

    private void QueueOffer(int parent, Hop hop)
    {
        if (hop.Exists)
        {
            _offers.Enqueue(parent, (hop.Cost, clusters.OrderOf(hop.To), clusters.OrderOf(parent)));
        }
    }

    private bool TryTakeOffer(out int node, out Hop uplink)
    {
        while (_offers.TryDequeue(out var parent, out var offered))
        {
            // An offer stays in the queue until its node has nothing more to give.
            var hop = CheapestFrom(parent);
            QueueOffer(parent, hop);
            if (hop.Exists && (hop.Cost, clusters.OrderOf(hop.To)) == (offered.Cost, offered.Order))
            {
                (node, uplink) = (hop.To, CheapestFor(hop.To));
                return true;
            }
        }

        (node, uplink) = (-1, Hop.None);
        return false;
    }

    private bool TryOthers(out int node, out Hop uplink)
    {
        ReconsiderUnblocked();
        for ((node, uplink) = (-1, Hop.None); !uplink.Exists && NextToTry() is { Order: > 0 } key;)
        {
            _toTry.Remove(key);
            (node, uplink) = (key.Node, CheapestFor(key.Node));
        }

        return uplink.Exists;
    }

    /// <summary>The default value where there is none.</summary>
    private Key NextToTry()
    {
        var listed = _toTry.Min;
        if (_lighterRoots.Count == 0)
        {
            return listed;
        }

        var next = _all.GetViewBetween(_scanned with { Node = int.MaxValue }, Last).Min;
        _lighterRoots.RemoveWhere(root => next.Order == 0 || _tallies.SpareOfRoot(root) < next.Demand);
        return _lighterRoots.Count == 0 || (listed.Order > 0 && listed.CompareTo(next) < 0) ? listed : _scanned = next;
    }

    private void ReconsiderUnblocked()
    {
        if (_tallies.Drawing is { Unblocked: { Count: > 0 } unblocked })
        {
            _found.Clear();
            _found.AddRange(unblocked);
            foreach (var node in unblocked)
            {
                CheapestFrom(node, all: _found);
            }

            _found.ForEach(Reconsider);
            unblocked.Clear();
        }
    }

    private Hop CheapestFrom(int parent, List<int>? all = null) => Looking(parent, () => waiting.Cheapest(parent, all));

    private Hop CheapestFor(int node) => Looking(node, () => finder.Cheapest(node));

    private Hop Looking(int node, Func<Hop> search)
    {
        _tallies.Drawing?.Looking = node;
        var hop = search();
        _tallies.Drawing?.Looking = -1;
        return hop;
    }
}

namespace NetDaemon.Algorithms.Capacitated;

/// <summary>
/// Finds a new place for each fragment: whole where it fits, by its cheapest link, and otherwise in pieces. What
/// fits nowhere waits. A heuristic; its cost goes by the fragments' size, not by the network's.
/// </summary>
internal sealed class Repair(Clusters clusters, PlaceFinder finder, WaitingRoom waiting)
{
    private readonly Forest _forest = clusters.Forest;
    private readonly List<int> _fragments = [];
    private readonly List<int> _nodes = [];
    private readonly List<Hop> _hops = [];

    // Whole fragments go first, the cheapest first, so that the dearer ones can hang from them.
    private readonly PriorityQueue<int, (bool Splits, double Cost, long Order)> _queue = new();
    private readonly HashSet<int> _parked = [];
    private int _openedSeen;

    /// <summary>Cuts a node's subtree off, to be rehung.</summary>
    public void Cut(int top)
    {
        if (_forest.ParentOf(top) >= 0)
        {
            clusters.Detach(top);
        }

        _fragments.Add(top);
    }

    public void Run()
    {
        _openedSeen = clusters.Opened.Count;
        while (_fragments.Count > 0)
        {
            var opened = clusters.Opened.Count;
            while (TryTakeNext(out var top, out var splits))
            {
                Rehang(top, splits);
            }

            // On a mesh, whatever was attached is every parked fragment's neighbour.
            if (clusters.Terrain.IsMesh && clusters.Opened.Count > opened)
            {
                _fragments.AddRange(_parked);
                _parked.Clear();
            }
        }

        foreach (var top in _parked)
        {
            _forest.Subtree(top, _nodes).ForEach(node => _forest.SetUplink(node, Hop.None));
            _nodes.ForEach(waiting.Add);
        }

        _parked.Clear();
        clusters.SettleClaims();
    }

    /// <summary>
    /// The cheapest way to hang a weighed subtree whole. A tie goes to its top, which spares turning it.
    /// </summary>
    public (int Entry, Hop Hop) CheapestWhole(List<int> subtree)
    {
        var (top, entry, best) = (subtree[0], -1, Hop.None);
        foreach (var node in subtree)
        {
            var hop = finder.Cheapest(node, clusters.LoadOf(top), best.Cost);
            var isBetter = hop.Exists
                && (hop.Cost < best.Cost || (entry != top && clusters.OrderOf(node) < clusters.OrderOf(entry)));
            (entry, best) = isBetter && clusters.CanTurn(top, node) ? (node, hop) : (entry, best);
        }

        return (entry, best);
    }

    /// <summary>Hangs a fragment by its top, and keeps as much of it together as fits; the rest is cut off.</summary>
    public void Graft(int top, Hop hop)
    {
        Queue<(int Node, Hop Uplink)> pending = new([(top, hop)]);
        Unburden(top);
        while (pending.TryDequeue(out var next))
        {
            var room = clusters.RoomOver(next.Uplink);
            if (clusters.DemandOf(next.Node) > room)
            {
                Cut(next.Node);
                continue;
            }

            foreach (var child in clusters.LoadOf(next.Node) > room ? _forest.ChildrenOf(next.Node) : [])
            {
                pending.Enqueue((child, _forest.UplinkOf(child)));
                clusters.Detach(child);
            }

            clusters.Attach(next.Node, next.Node, next.Uplink);
        }
    }

    private bool TryTakeNext(out int top, out bool splits)
    {
        UnparkNeighbours();
        while (_fragments.Count > 0)
        {
            int[] tops =
            [
                .. _fragments.Distinct().Where(node => clusters[node] == Standing.Loose && _forest.ParentOf(node) < 0),
            ];
            _fragments.Clear();
            foreach (var fragment in tops)
            {
                Unburden(fragment);
                var isAlone = tops.Length == 1 && _queue.Count + _fragments.Count == 0;
                var cost = isAlone ? 0 : CheapestWhole(_nodes).Hop.Cost;
                _queue.Enqueue(fragment, (false, cost, clusters.OrderOf(fragment)));
            }
        }

        var found = _queue.TryDequeue(out top, out var key);
        splits = key.Splits;
        return found;
    }

    private void Rehang(int top, bool maySplit)
    {
        if (CheapestWhole(clusters.Weigh(top, _nodes)) is { Hop.Exists: true } whole)
        {
            clusters.Attach(top, whole.Entry, whole.Hop);
        }
        else if (!maySplit)
        {
            _queue.Enqueue(top, (true, 0, clusters.OrderOf(top)));
        }
        else if (RoomiestEntry(_nodes) is { Hop.Exists: true } part)
        {
            _forest.Rehang(part.Entry, Hop.None, top, clusters.Changed);
            Graft(part.Entry, part.Hop);
        }
        else
        {
            _parked.Add(top);
        }
    }

    /// <summary>Of the places where a fragment's nodes would go alone, the one that takes most along.</summary>
    private (int Entry, Hop Hop) RoomiestEntry(List<int> fragment)
    {
        var (entry, best, bestKey) = (-1, Hop.None, default((Int128, double, long)));
        foreach (var node in fragment)
        {
            if (finder.Cheapest(node, clusters.DemandOf(node)) is { Exists: true } hop
                && (-clusters.RoomOver(hop), hop.Cost, clusters.OrderOf(node)) is var key
                && (entry < 0 || key.CompareTo(bestKey) < 0))
            {
                (entry, best, bestKey) = (node, hop, key);
            }
        }

        return (entry, best);
    }

    /// <summary>Weighs a fragment, after cutting off from below what its own links cannot carry.</summary>
    private void Unburden(int top)
    {
        clusters.Weigh(top, _nodes);
        if (clusters.Rules.RespectsLinkCapacity)
        {
            var shed = new Dictionary<int, Int128>();
            for (var index = _nodes.Count - 1; index > 0; index--)
            {
                var (node, uplink) = (_nodes[index], _forest.UplinkOf(_nodes[index]));
                var gone = shed.GetValueOrDefault(node);
                if (clusters.LoadOf(node) - gone > clusters.CapacityOf(uplink))
                {
                    gone = clusters.LoadOf(node);
                    Cut(node);
                }

                shed[uplink.To] = shed.GetValueOrDefault(uplink.To) + gone;
            }

            clusters.Weigh(top, _nodes);
        }
    }

    private void UnparkNeighbours()
    {
        for (; _openedSeen < clusters.Opened.Count && _parked.Count > 0; _openedSeen++)
        {
            clusters.Terrain.GetHops(clusters.Opened[_openedSeen], _hops);
            _fragments.AddRange(_hops
                .Where(hop => clusters[hop.To] == Standing.Loose)
                .Select(hop => clusters.TopOf(hop.To))
                .Where(_parked.Remove));
        }

        _openedSeen = clusters.Opened.Count;
    }
}

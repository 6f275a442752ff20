using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Repair;

/// <summary>
/// Finds a new place for each fragment: whole where it fits, by its cheapest link, and otherwise in pieces. What
/// fits nowhere waits. A heuristic; its cost goes by the fragments' size, not by the network's.
/// </summary>
internal sealed class FragmentRepair(
    Clusters clusters, ConstraintSet constraints, PlaceFinder finder, WaitingNodes waiting)
{
    private readonly Forest _forest = clusters.Forest;
    private readonly List<int> _fragments = [];
    private readonly List<int> _tops = [];
    private readonly List<int> _children = [];
    private readonly List<int> _nodes = [];
    private readonly List<Hop> _hops = [];

    // Whole fragments go first, the cheapest first, so that the dearer ones can hang from them.
    private readonly PriorityQueue<int, (bool Splits, double Cost, long Order)> _queue = new();
    private readonly HashSet<int> _parked = [];
    private int _attachedSeen;

    /// <summary>Cuts a node's subtree off, to be rehung.</summary>
    public void Cut(int top)
    {
        if (_forest.ParentOf(top) >= 0)
        {
            clusters.Detach(top);
        }

        _fragments.Add(top);
    }

    /// <summary>Takes a node out of the tree, and cuts its children off.</summary>
    public void Withdraw(int node)
    {
        if (clusters[node] == NodeStatus.Waiting)
        {
            waiting.Remove(node);
        }
        else if (_forest.ParentOf(node) >= 0)
        {
            clusters.Detach(node);
        }

        foreach (var child in _forest.ListChildren(node, _children))
        {
            Cut(child);
        }

        clusters.SetStatus(node, NodeStatus.Absent);
    }

    /// <summary>
    /// Gives the top of a fragment an uplink without attaching it, if the constraints allow that link.
    /// </summary>
    public bool TryLink(int top, Hop uplink)
    {
        var isAllowed = constraints.AllowsLink(clusters, top, uplink);
        if (isAllowed)
        {
            _forest.SetUplink(top, uplink);
        }

        return isAllowed;
    }

    /// <summary>
    /// Grafts a fragment where its uplink leads to an attached node, and else leaves it to be rehung.
    /// </summary>
    public void GraftOrCut(int top, Hop uplink)
    {
        if (uplink.Exists && clusters.IsAttached(uplink.To))
        {
            clusters.BeginGrowth();
            Graft(top, uplink);
            clusters.EndGrowth();
        }
        else
        {
            Cut(top);
        }
    }

    public void Run()
    {
        _attachedSeen = clusters.NewlyAttached.Count;
        clusters.BeginGrowth();
        while (_fragments.Count > 0)
        {
            var attached = clusters.NewlyAttached.Count;
            while (TryTakeNext(out var top, out var splits))
            {
                Rehang(top, splits);
            }

            // A parked fragment has found no place so far. On a mesh, any node that was attached since may offer one.
            if (clusters.Network.IsMesh && clusters.NewlyAttached.Count > attached)
            {
                _fragments.AddRange(_parked);
                _parked.Clear();
            }
        }

        clusters.EndGrowth();
        foreach (var top in _parked)
        {
            _forest.Subtree(top, _nodes).ForEach(node => _forest.SetUplink(node, Hop.None));
            _nodes.ForEach(waiting.Add);
        }

        _parked.Clear();
        clusters.Index?.Tighten();
    }

    /// <summary>Hangs a fragment by its top, and keeps as much of it together as fits; the rest is cut off.</summary>
    private void Graft(int top, Hop hop)
    {
        Queue<(int Node, Hop Uplink)> pending = new([(top, hop)]);
        CutOverloadedLinks(top);
        while (pending.TryDequeue(out var next))
        {
            var (node, uplink) = next;
            var spare = constraints.SpareOver(clusters, uplink);
            if (Fits(Piece.Subtree(clusters, node, node)))
            {
                clusters.Attach(node, node, uplink);
            }
            else if (Fits(Piece.Alone(clusters, node)))
            {
                foreach (var child in _forest.ChildrenOf(node))
                {
                    pending.Enqueue((child, _forest.UplinkOf(child)));
                    clusters.Detach(child);
                }

                clusters.Attach(node, node, uplink);
            }
            else
            {
                Cut(node);
            }

            bool Fits(in Piece piece) => piece.Load <= spare && constraints.AllowsShape(clusters, piece, uplink);
        }
    }

    private bool TryTakeNext(out int top, out bool splits)
    {
        UnparkNeighbours();
        while (_fragments.Count > 0)
        {
            TakeTops();
            foreach (var fragment in _tops)
            {
                CutOverloadedLinks(fragment);
                var isAlone = _tops.Count == 1 && _queue.Count + _fragments.Count == 0;
                var cost = isAlone ? 0 : finder.CheapestWhole(_nodes).Hop.Cost;
                _queue.Enqueue(fragment, (false, cost, clusters.OrderOf(fragment)));
            }
        }

        var found = _queue.TryDequeue(out top, out var key);
        splits = key.Splits;
        return found;
    }

    /// <summary>Of the nodes that were cut, those that are still tops of fragments, each once.</summary>
    private void TakeTops()
    {
        var seen = _fragments.Count > 1 ? new HashSet<int>(_fragments.Count) : null;
        _tops.Clear();
        foreach (var node in _fragments)
        {
            if (clusters[node] == NodeStatus.Detached && _forest.ParentOf(node) < 0 && seen?.Add(node) != false)
            {
                _tops.Add(node);
            }
        }

        _fragments.Clear();
    }

    private void Rehang(int top, bool maySplit)
    {
        if (finder.CheapestWhole(clusters.SumLoads(top, _nodes)) is { Hop.Exists: true } whole)
        {
            clusters.Attach(top, whole.Entry, whole.Hop);
        }
        else if (!maySplit)
        {
            _queue.Enqueue(top, (true, 0, clusters.OrderOf(top)));
        }
        else if (EntryWithMostSpare(_nodes) is { Hop.Exists: true } part)
        {
            _forest.Rehang(part.Entry, Hop.None, top, clusters.Changed);
            Graft(part.Entry, part.Hop);
        }
        else
        {
            _parked.Add(top);
        }
    }

    /// <summary>Of the places where a fragment's nodes would go alone, the one with the most spare capacity.</summary>
    private (int Entry, Hop Hop) EntryWithMostSpare(List<int> fragment)
    {
        var (entry, best, bestKey) = (-1, Hop.None, default((Int128, double, long)));
        foreach (var node in fragment)
        {
            if (finder.Cheapest(node) is { Exists: true } hop
                && (-constraints.SpareOver(clusters, hop), hop.Cost, clusters.OrderOf(node)) is var key
                && (entry < 0 || key.CompareTo(bestKey) < 0))
            {
                (entry, best, bestKey) = (node, hop, key);
            }
        }

        return (entry, best);
    }

    /// <summary>
    /// Sums a fragment's loads, after cutting off, from the leaves up, what its own links cannot carry.
    /// </summary>
    private void CutOverloadedLinks(int top)
    {
        clusters.SumLoads(top, _nodes);
        if (constraints.LimitsLinks)
        {
            var shed = new Dictionary<int, Int128>();
            for (var index = _nodes.Count - 1; index > 0; index--)
            {
                var (node, uplink) = (_nodes[index], _forest.UplinkOf(_nodes[index]));
                var gone = shed.GetValueOrDefault(node);
                if (clusters.LoadOf(node) - gone > constraints.LimitOf(clusters.Network, uplink))
                {
                    gone = clusters.LoadOf(node);
                    Cut(node);
                }

                shed[uplink.To] = shed.GetValueOrDefault(uplink.To) + gone;
            }

            clusters.SumLoads(top, _nodes);
        }
    }

    private void UnparkNeighbours()
    {
        for (; _attachedSeen < clusters.NewlyAttached.Count && _parked.Count > 0; _attachedSeen++)
        {
            clusters.Network.GetHops(clusters.NewlyAttached[_attachedSeen], _hops);
            _fragments.AddRange(_hops
                .Where(hop => clusters[hop.To] == NodeStatus.Detached)
                .Select(hop => clusters.TopOf(hop.To))
                .Where(_parked.Remove));
        }

        _attachedSeen = clusters.NewlyAttached.Count;
    }
}

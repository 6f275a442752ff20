namespace NetDaemon.Algorithms.Redundant;

/// <summary>
/// Finds the way by which a node joins one tree of a pair: the one that shares least with the other tree's paths, then
/// disturbs least, and then weighs least. Dijkstra, from the node towards the tree.
/// </summary>
internal sealed class WayFinder(PairProblem problem, Effort effort)
{
    // One shared node or edge outweighs all tolls.
    private const long Shared = 1L << 36;
    private const long Unreachable = long.MaxValue;
    private const double FavouredShare = 0.25;

    private readonly Entry[] _entries = new Entry[problem.Graph.NodeCount];
    private readonly PriorityQueue<int, (long Penalty, double Weight)> _queue = new();
    private readonly Stack<int> _climb = new();
    private int _search;

    public Effort Effort { get; set; } = effort;

    public double[] Weights { get; set; } = problem.Weights;

    /// <summary>A pair whose edges count for less, so that few nodes move.</summary>
    public TreePair? Favoured { get; init; }

    /// <summary>Attaches each receiver that one tree lacks and has room to reach. No other node moves.</summary>
    public void AttachAll(TreePair pair, int side, IEnumerable<int> receivers)
    {
        foreach (var receiver in receivers.Where(node => !pair.Holds(side, node) && problem.Dominators.Reaches(node)))
        {
            if (Search(pair, side, receiver, [receiver], null) is { } end)
            {
                Take(pair, side, receiver, end);
            }
        }
    }

    /// <summary>Gives a receiver the best path, even through nodes of the tree, which then move too.</summary>
    /// <param name="tolls">By node, what it costs to move it, or -1 where it must stay. Each move raises it.</param>
    public void Reroute(TreePair pair, int side, int receiver, int[] tolls)
    {
        pair.Prune(side, pair.Set(side, receiver, -1));
        if (Search(pair, side, receiver, [receiver], tolls) is { } end)
        {
            for (var node = end; node != receiver; node = Next(node))
            {
                tolls[node] += node != end && pair.Holds(side, node) ? 1 : 0;
            }

            Take(pair, side, receiver, end);
        }
    }

    /// <summary>
    /// Replaces the relays above a receiver or a fork by a lighter way, if one shares nothing needless with the other
    /// paths of the receivers below it.
    /// </summary>
    public bool TryShorten(TreePair pair, int side, int top)
    {
        if (!pair.Holds(side, top) || pair.IsInnerRelay(side, top))
        {
            return false;
        }

        var (old, weight) = (new List<(int Node, int Edge)>(), 0.0);
        for (var node = top; node == top || pair.IsInnerRelay(side, node); node = pair.ParentOf(side, node))
        {
            old.Add((node, pair.EdgeTo(side, node)));
            weight += WeightOf(side, old[^1].Edge, node);
        }

        var below = pair.Below(side, top);
        Effort.Spend(below.Count);
        old.ForEach(step => pair.Set(side, step.Node, -1));
        if (Search(pair, side, top, below.FindAll(problem.IsReceiver), null, (0, weight * (1 - 1e-9))) is { } end)
        {
            Take(pair, side, top, end);
            return true;
        }

        old.ForEach(step => pair.Set(side, step.Node, step.Edge));
        return false;
    }

    /// <returns>The node of the tree at which the best way ends.</returns>
    private int? Search(
        TreePair pair, int side, int start, List<int> receivers, int[]? tolls, (long, double)? bound = null)
    {
        _search++;
        MarkOtherPaths(pair, 1 - side, receivers);
        var (best, end) = (bound ?? (Unreachable, 0), -1);
        _queue.Clear();
        Reach(start, -1, (0, 0));
        while (_queue.TryDequeue(out var node, out var key) && key.CompareTo(best) < 0)
        {
            if (key != _entries[node].Key)
            {
                continue;
            }

            var isInTree = node != start && pair.Holds(side, node);
            if (isInTree && PenaltyAbove(pair, side, node, start) is var above and not Unreachable
                && (key.Penalty + above, key.Weight).CompareTo(best) < 0)
            {
                (best, end) = ((key.Penalty + above, key.Weight), node);
            }

            if (!isInTree || (tolls?[node] >= 0 && node != problem.Source))
            {
                Expand(pair, side, node, start, (key.Penalty + (isInTree ? 1 + tolls![node] : 0), key.Weight));
            }
        }

        return end < 0 ? null : end;
    }

    private void Expand(TreePair pair, int side, int node, int start, (long Penalty, double Weight) key)
    {
        var arcs = problem.Graph.ArcsFrom(node);
        Effort.Spend(1 + arcs.Length);
        foreach (var (from, edge) in arcs)
        {
            if (pair.Fits(side, edge, node) && problem.Dominators.Reaches(from))
            {
                var taken = pair.EdgeTo(1 - side, node) == edge ? 1 : 0;
                var preempts = problem.FreeRoom?[problem.ArcOf(edge, node)] <= taken;
                var penalty = key.Penalty + PenaltyOf(pair, side, node, edge, start) + (preempts ? 1 : 0);
                Reach(from, edge, (penalty, key.Weight + WeightOf(side, edge, node)));
            }
        }
    }

    private void Reach(int node, int edge, (long, double) key)
    {
        ref var entry = ref _entries[node];
        if (entry.ReachedIn != _search || key.CompareTo(entry.Key) < 0)
        {
            (entry.ReachedIn, entry.Key, entry.Edge) = (_search, key, edge);
            _queue.Enqueue(node, key);
        }
    }

    private void MarkOtherPaths(TreePair pair, int other, List<int> receivers)
    {
        foreach (var receiver in receivers)
        {
            var marked = 0;
            for (var node = receiver; pair.EdgeTo(other, node) >= 0 && _entries[node].MarkedIn != _search; marked++)
            {
                _entries[node].MarkedIn = _search;
                node = pair.ParentOf(other, node);
            }

            Effort.Spend(marked);
        }
    }

    /// <summary>For a node and its edge. What no path avoids is free, which keeps the search near its start.</summary>
    private long PenaltyOf(TreePair pair, int side, int node, int edge, int start)
    {
        if (_entries[node].MarkedIn != _search)
        {
            return 0;
        }

        var isUnavoidable = problem.Dominators.Dominates(node, start);
        var sharesEdge = pair.EdgeTo(1 - side, node) == edge && !(isUnavoidable && problem.Dominators.HasBridge(node));
        return (isUnavoidable ? 0 : Shared) + (sharesEdge ? Shared : 0);
    }

    /// <summary>For a node's path in the tree. One that hangs below the search's start has none.</summary>
    private long PenaltyAbove(TreePair pair, int side, int node, int start)
    {
        for (; pair.EdgeTo(side, node) >= 0 && _entries[node].ClimbedIn != _search; node = pair.ParentOf(side, node))
        {
            _climb.Push(node);
        }

        Effort.Spend(_climb.Count);
        var penalty = node == problem.Source ? 0 : node == start ? Unreachable : _entries[node].Above;
        while (_climb.TryPop(out node))
        {
            penalty += penalty == Unreachable ? 0 : PenaltyOf(pair, side, node, pair.EdgeTo(side, node), start);
            (_entries[node].ClimbedIn, _entries[node].Above) = (_search, penalty);
        }

        return penalty;
    }

    private double WeightOf(int side, int edge, int to) =>
        Favoured?.EdgeTo(side, to) == edge ? FavouredShare * Weights[edge] : Weights[edge];

    private int Next(int node) => problem.Graph.Edges[_entries[node].Edge].Other(node);

    private void Take(TreePair pair, int side, int start, int end)
    {
        List<int> formerParents = [];
        for (var node = end; node != start; node = Next(node))
        {
            formerParents.Add(pair.Set(side, Next(node), _entries[node].Edge));
        }

        formerParents.ForEach(parent => pair.Prune(side, parent));
    }

    /// <summary>What the searches know of a node. Each part holds in the search whose number is beside it.</summary>
    private struct Entry
    {
        public int ReachedIn;
        public (long Penalty, double Weight) Key;
        public int Edge;
        public int MarkedIn;
        public int ClimbedIn;
        public long Above;
    }
}

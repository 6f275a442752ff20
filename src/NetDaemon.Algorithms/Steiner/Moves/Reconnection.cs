namespace NetDaemon.Algorithms.Steiner.Moves;

/// <summary>How fragments are to be joined again.</summary>
/// <param name="MostWeight">Of the whole tree afterwards.</param>
/// <param name="MostEntries">How far down a fragment a path may lead to, in key nodes.</param>
/// <param name="Noise">Up to which share of its weight each edge seems lighter than it is.</param>
/// <param name="Seed">Chooses the noise.</param>
/// <param name="DelayPrice">The weight that a tick of delay counts for, when paths are compared.</param>
internal readonly record struct ReconnectionTerms(
    double MostWeight,
    int MostEntries,
    double Noise = 0,
    int Seed = 0,
    int BarredNode = -1,
    int BarredEdge = -1,
    double DelayPrice = 0);

/// <summary>
/// Hangs each fragment of a ruined tree from the nearest other one. The search runs backwards from the fragment, and
/// no farther than the weight that is left. A fragment is turned round where its edges allow that.
/// </summary>
internal sealed class Reconnection(WorkingTree tree, Effort effort)
{
    private const int MostLatePaths = 12;

    private readonly SteinerProblem _problem = tree.Problem;
    private readonly Label[] _labels = new Label[tree.Problem.Graph.NodeCount];
    private readonly PriorityQueue<int, double> _queue = new();
    private readonly List<int> _entries = [];
    private ReconnectionTerms _terms;
    private long _search;
    private int _top;
    private double _reach;

    /// <summary>False where the terms cannot be met. The caller then undoes the move.</summary>
    public bool TryJoin(List<int> tops, in ReconnectionTerms terms)
    {
        _terms = terms;
        for (var index = 0; index < tops.Count; index++)
        {
            var mostWeight = terms.MostWeight - (_problem.LeastWeight * (tops.Count - 1 - index));
            if (!TryHang(tops[index], mostWeight - tree.Weight) || tree.Weight > mostWeight)
            {
                return false;
            }
        }

        return true;
    }

    private bool TryHang(int top, double reach)
    {
        (_top, _reach) = (top, reach);
        _search++;
        _queue.Clear();
        effort.Steps += 16;
        StartFromFragment();
        for (var late = 0; late < MostLatePaths && _queue.TryDequeue(out var node, out var key);)
        {
            if (key > _labels[node].Key)
            {
                continue;
            }

            if (!tree.Holds(node))
            {
                Expand(node, _labels[node].Weight, _labels[node].Delay);
            }
            else if (TryHangFrom(node))
            {
                return true;
            }
            else
            {
                late++;
            }
        }

        return false;
    }

    private void StartFromFragment()
    {
        _entries.Clear();
        _entries.Add(_top);
        (_labels[_top].Placed, _labels[_top].IsInFragment) = (_search, true);

        // Once an edge of the least weight is found, no path can be lighter.
        var enough = _problem.Delays is null ? _problem.LeastWeight : -1;
        for (var (index, keyNodes) = (0, 1); index < _entries.Count && (index == 0 || _reach > enough); index++)
        {
            var child = tree.FirstChildOf(_entries[index]);
            for (; child >= 0 && keyNodes < _terms.MostEntries; child = tree.NextSiblingOf(child))
            {
                (_labels[child].Placed, _labels[child].IsInFragment) = (_search, true);
                if (!_problem.Graph.Edges[tree.UplinkOf(child)].Directed)
                {
                    _entries.Add(child);
                    keyNodes += tree.IsKey(child) ? 1 : 0;
                }
            }

            Expand(_entries[index], 0, 0);
        }
    }

    private void Expand(int node, double weight, double delay)
    {
        var (weights, delays, noise) = (_problem.Weights, _problem.Delays, _terms.Noise / (1 << 16));
        var onward = _problem.LeastWeight * (1 - _terms.Noise);
        if (weight + onward > _reach)
        {
            return;
        }

        var arcs = _problem.Reversed.ArcsFrom(node);
        effort.Steps += arcs.Length + 8;
        foreach (var (from, edge) in arcs)
        {
            var (through, isHeld) = (weight + (weights[edge] * (1 - (noise * Scramble(edge)))), tree.Holds(from));
            if ((isHeld ? through : through + onward) > _reach
                || from == _terms.BarredNode || edge == _terms.BarredEdge)
            {
                continue;
            }

            ref var label = ref _labels[from];
            var later = delays is null ? 0 : delay + delays[edge];
            var key = through + (_terms.DelayPrice * later);
            if ((label.Reached != _search || key < label.Key) && !(isHeld && IsInFragment(from))
                && (delays is null || _problem.Quickest!.Distance[from] + later <= _problem.MostDelay))
            {
                (label.Reached, label.Edge) = (_search, edge);
                (label.Key, label.Weight, label.Delay) = (key, through, later);
                _queue.Enqueue(from, key);
                _reach = isHeld && delays is null ? through : _reach;
            }
        }
    }

    /// <summary>A number below 2^16 that looks random.</summary>
    private int Scramble(int edge)
    {
        var mixed = (uint)(edge + _terms.Seed) * 0x9E3779B1;
        return (int)(((mixed ^ (mixed >> 15)) * 0x85EBCA6B) >> 16);
    }

    /// <summary>Walks up, and leaves the answer at each node on the way.</summary>
    private bool IsInFragment(int node)
    {
        if (tree.FirstChildOf(_top) < 0)
        {
            return node == _top;
        }

        var known = node;
        for (; known >= 0 && _labels[known].Placed != _search; known = tree.ParentOf(known))
        {
            effort.Steps++;
        }

        var isInFragment = known >= 0 && _labels[known].IsInFragment;
        for (; node != known; node = tree.ParentOf(node))
        {
            (_labels[node].Placed, _labels[node].IsInFragment) = (_search, isInFragment);
        }

        return isInFragment;
    }

    private bool TryHangFrom(int parent)
    {
        var (before, edge) = (tree.Now, _labels[parent].Edge);
        var node = _problem.Graph.Edges[edge].Other(parent);
        while (!tree.Holds(node))
        {
            tree.Place(node, edge);
            edge = _labels[node].Edge;
            node = _problem.Graph.Edges[edge].Other(node);
        }

        tree.Hang(node, edge, upTo: _top);
        if (tree.IsInTime(node, effort))
        {
            return true;
        }

        tree.Undo(before);
        return false;
    }

    private struct Label
    {
        // The search that found the path below.
        public long Reached;
        public double Key;
        public double Weight;
        public double Delay;
        public int Edge;

        // The search that found out whether the node is in its fragment.
        public long Placed;
        public bool IsInFragment;
    }
}

namespace NetDaemon.Algorithms.Redundant;

/// <summary>
/// The nodes and arcs that every path from the source to a node passes (Lengauer and Tarjan), and two spanning trees
/// whose paths share nothing else (Georgiadis and Tarjan). They are the maximally redundant trees of RFC 7811, but need
/// no edge to be usable both ways, as one that is full in one direction is not. Exact; O(m log n).
/// </summary>
internal sealed class Dominators
{
    private readonly PairProblem _problem;

    // By node: its number in a depth-first search, or -1. The other arrays go by that number.
    private readonly int[] _numbers;
    private readonly List<(int Node, int Parent, int Edge)> _visits = [];

    // The last edge of the way that leaves the search's tree highest up; the tree's own edge only for a bridge.
    private readonly int[] _bypass;
    private readonly bool[] _firstTakesBypass;
    private readonly (int Start, int Size)[] _spans;
    private readonly int[] _unavoidable;
    private readonly byte[] _feeds;

    /// <param name="isOpen">Whether an edge may be taken into a node.</param>
    public Dominators(PairProblem problem, Func<int, int, bool> isOpen)
    {
        (_problem, _numbers) = (problem, Arrays.Filled(problem.Graph.NodeCount, -1));
        Visit(isOpen);
        var count = _visits.Count;
        (_bypass, _firstTakesBypass, _spans) = (new int[count], new bool[count], new (int, int)[count]);
        (_unavoidable, _feeds) = (new int[count], Arrays.Filled(count, (byte)2));
        var (semi, relative) = FindSemidominators(isOpen);
        var above = new int[count];
        for (var number = 1; number < count; number++)
        {
            var (node, _, edge) = _visits[number];
            var (isSemi, isBridge) = (semi[number] <= semi[relative[number]], _bypass[number] == edge);
            above[number] = isSemi ? semi[number] : above[relative[number]];
            _firstTakesBypass[number] = isSemi || !_firstTakesBypass[relative[number]];
            _unavoidable[number] = _unavoidable[above[number]] + (isBridge ? 2 : 1);
            _feeds[number] = (byte)Math.Min(_feeds[above[number]], isBridge ? problem.RoomOn(edge, node) : 2);
        }

        LayOut(above);
    }

    public bool Reaches(int node) => _numbers[node] >= 0;

    /// <summary>How many of the two trees have room to reach a node.</summary>
    public int FeedsOf(int node) => Reaches(node) ? _feeds[_numbers[node]] : 0;

    /// <summary>How many nodes and edges every path to a node passes after the source, the node included.</summary>
    public int UnavoidableTo(int node) => Reaches(node) ? _unavoidable[_numbers[node]] : -1;

    public bool Dominates(int node, int other) => Reaches(node) && Reaches(other)
        && (uint)(_spans[_numbers[other]].Start - _spans[_numbers[node]].Start) < _spans[_numbers[node]].Size;

    /// <summary>Whether every path enters a node by the same edge.</summary>
    public bool HasBridge(int node) => _bypass[_numbers[node]] == _visits[_numbers[node]].Edge;

    /// <summary>The edge to a node's parent in one of the two spanning trees, or -1.</summary>
    public int EdgeTo(int side, int node) => _numbers[node] is not (> 0 and var number) ? -1
        : _firstTakesBypass[number] == (side == 0) ? _bypass[number]
        : _visits[number].Edge;

    private void Visit(Func<int, int, bool> isOpen)
    {
        var open = new Stack<(int Node, int Parent, int Edge)>([(_problem.Source, -1, -1)]);
        while (open.TryPop(out var visit))
        {
            if (_numbers[visit.Node] >= 0)
            {
                continue;
            }

            _numbers[visit.Node] = _visits.Count;
            _visits.Add(visit);
            foreach (var (to, edge) in _problem.Graph.ArcsFrom(visit.Node))
            {
                if (_numbers[to] < 0 && isOpen(edge, to))
                {
                    open.Push((to, _numbers[visit.Node], edge));
                }
            }
        }
    }

    /// <returns>
    /// With each node's semidominator, the node below that on its way down whose own semidominator is highest.
    /// </returns>
    private (int[] Semi, int[] Relative) FindSemidominators(Func<int, int, bool> isOpen)
    {
        var count = _visits.Count;
        int[] semi = [.. Enumerable.Range(0, count)], lowest = [.. semi], relative = new int[count];
        var (ancestor, path) = (Arrays.Filled(count, -1), new Stack<int>());
        var (firstWaiting, nextWaiting) = (Arrays.Filled(count, -1), new int[count]);
        for (var number = count - 1; number > 0; number--)
        {
            var (node, parent, own) = _visits[number];
            (semi[number], _bypass[number]) = (parent, own);
            foreach (var (from, edge) in _problem.Graph.ArcsFrom(node))
            {
                if (edge != own && from != node && Reaches(from) && isOpen(edge, node)
                    && semi[Lowest(_numbers[from])] is var top && top <= semi[number])
                {
                    (semi[number], _bypass[number]) = (top, edge);
                }
            }

            (nextWaiting[number], firstWaiting[semi[number]]) = (firstWaiting[semi[number]], number);
            ancestor[number] = parent;
            for (ref var waiting = ref firstWaiting[parent]; waiting >= 0; waiting = nextWaiting[waiting])
            {
                relative[waiting] = Lowest(waiting);
            }
        }

        return (semi, relative);

        int Lowest(int start)
        {
            for (var at = start; ancestor[at] >= 0 && ancestor[ancestor[at]] >= 0; at = ancestor[at])
            {
                path.Push(at);
            }

            while (path.TryPop(out var at))
            {
                lowest[at] = semi[lowest[ancestor[at]]] < semi[lowest[at]] ? lowest[ancestor[at]] : lowest[at];
                ancestor[at] = ancestor[ancestor[at]];
            }

            return lowest[start];
        }
    }

    /// <summary>Gives each node a span that holds the spans of the nodes that it dominates.</summary>
    private void LayOut(int[] above)
    {
        for (var number = above.Length - 1; number >= 0; number--)
        {
            _spans[number].Size++;
            if (number > 0)
            {
                _spans[number].Start = 1 + _spans[above[number]].Size;
                _spans[above[number]].Size += _spans[number].Size;
            }
        }

        for (var number = 1; number < above.Length; number++)
        {
            _spans[number].Start += _spans[above[number]].Start;
        }
    }
}

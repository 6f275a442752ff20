namespace NetDaemon.Algorithms.Steiner;

/// <summary>
/// Wong's dual ascent. Every tree enters each set of nodes that holds a terminal and not the root. So the least weight
/// among the arcs into such a set can be taken off them all, and added to a lower bound. The sets are those from which
/// a terminal is reached at no weight, and the one with the fewest arcs goes first. The bound is true whenever it
/// stops.
/// </summary>
internal sealed class DualAscent
{
    private readonly SteinerProblem _problem;
    private readonly Effort _effort;

    // Two for each edge: towards its end B, and towards its end A.
    private readonly double[] _left;
    private readonly bool[] _isOpen;
    private readonly int[] _inSet;
    private readonly Stack<int> _reached = new();
    private readonly List<(int From, int Arc)> _cut = [];
    private int _set;

    /// <param name="root">Any terminal if no edge is directed, and otherwise the problem's root.</param>
    /// <param name="haste">
    /// The steps after which it keeps to one set for longer, which is quicker and a little weaker.
    /// </param>
    public DualAscent(SteinerProblem problem, int root, Effort effort, long haste)
    {
        (_problem, _effort) = (problem, effort);
        _left = [.. problem.Weights.SelectMany(weight => (double[])[weight, weight])];
        (_isOpen, _inSet) = ([.. problem.IsTerminal], new int[problem.Graph.NodeCount]);
        var waiting = new PriorityQueue<int, double>(
            problem.Terminals.Where(terminal => terminal != root).Select(terminal => (terminal, 0.0)));
        var start = effort.Steps;
        while (!effort.IsSpent && waiting.TryDequeue(out var terminal, out _))
        {
            var patience = 1.1 + Math.Pow((double)(effort.Steps - start) / haste, 2);
            if (Ascend(terminal, waiting.TryPeek(out _, out var next) ? next * patience : double.PositiveInfinity))
            {
                waiting.Enqueue(terminal, _cut.Count);
            }
        }
    }

    public double Bound { get; private set; }

    /// <summary>The edges with no weight left in some direction. Good trees lie mostly on them.</summary>
    public IEnumerable<int> TightEdges =>
        Enumerable.Range(0, _problem.Weights.Length).Where(edge => _left[2 * edge] == 0 || _left[(2 * edge) + 1] == 0);

    /// <summary>Raises a terminal's set while few arcs enter it. False once it needs no more.</summary>
    private bool Ascend(int terminal, double mostArcs)
    {
        _set++;
        _cut.Clear();
        Reach(terminal);
        while (Grow(terminal))
        {
            var least = LeastInCut();
            if (_cut.Count > mostArcs || _effort.IsSpent)
            {
                return true;
            }

            if (_cut.Count == 0)
            {
                break;
            }

            Bound += least;
            foreach (var (from, arc) in _cut)
            {
                if ((_left[arc] -= least) == 0)
                {
                    Reach(from);
                }
            }
        }

        _reached.Clear();
        return _isOpen[terminal] = false;
    }

    private void Reach(int node)
    {
        if (_inSet[node] != _set)
        {
            _inSet[node] = _set;
            _reached.Push(node);
        }
    }

    /// <summary>False where the set meets the root, or a terminal whose own set will do for both.</summary>
    private bool Grow(int terminal)
    {
        var edges = _problem.Graph.Edges;
        while (_reached.TryPop(out var node))
        {
            if (_isOpen[node] && node != terminal)
            {
                return false;
            }

            _effort.Steps += _problem.Reversed.ArcsFrom(node).Length + 2;
            foreach (var (from, edge) in _problem.Reversed.ArcsFrom(node))
            {
                if (_inSet[from] == _set)
                {
                    continue;
                }

                var arc = (2 * edge) + (edges[edge].B == node ? 0 : 1);
                if (_left[arc] == 0)
                {
                    Reach(from);
                }
                else
                {
                    _cut.Add((from, arc));
                }
            }
        }

        return true;
    }

    /// <summary>Also drops the arcs that lie inside the set by now.</summary>
    private double LeastInCut()
    {
        var (least, kept) = (double.PositiveInfinity, 0);
        _effort.Steps += _cut.Count;
        for (var index = 0; index < _cut.Count; index++)
        {
            if (_cut[index] is var (from, arc) && _inSet[from] != _set)
            {
                _cut[kept++] = (from, arc);
                least = _left[arc] < least ? _left[arc] : least;
            }
        }

        _cut.RemoveRange(kept, _cut.Count - kept);
        return least;
    }
}

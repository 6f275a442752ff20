namespace NetDaemon.Algorithms.Redundant;

/// <summary>
/// A light subgraph in which the receivers are as well connected as in the whole graph. Each receiver adds an ear: two
/// ways to what is there, of which the second may undo parts of the first, as in Suurballe's algorithm.
/// </summary>
internal sealed class Ears
{
    private readonly PairProblem _problem;
    private readonly double[] _weights;
    private readonly Effort _effort;
    private readonly bool[] _hasNode;
    private readonly bool[] _hasEdge;

    // A search's states are twice a node's number on entering it, and one more on leaving it.
    private readonly Dictionary<int, (double Weight, int From, int Edge)> _reached = [];
    private readonly PriorityQueue<int, double> _queue = new();

    // For each node on a receiver's first way, the edge back towards the receiver.
    private readonly Dictionary<int, int> _firstWay = [];

    public Ears(PairProblem problem, double[] weights, Effort effort)
    {
        (_problem, _weights, _effort) = (problem, weights, effort);
        (_hasNode, _hasEdge) = (new bool[problem.Graph.NodeCount], new bool[problem.Graph.Edges.Length]);
        _hasNode[problem.Source] = true;
    }

    /// <summary>Adds the two paths that some receivers have in a pair of trees.</summary>
    public void AddPaths(Func<int, int, int> edgeTo, IReadOnlyList<int> receivers)
    {
        foreach (var side in TreePair.Sides)
        {
            HashSet<int> seen = [];
            foreach (var receiver in receivers)
            {
                for (var node = receiver; seen.Add(node) && edgeTo(side, node) is >= 0 and var edge;)
                {
                    (_hasNode[node], _hasEdge[edge]) = (true, true);
                    node = _problem.Graph.Edges[edge].Other(node);
                }
            }
        }
    }

    /// <summary>Serves the receivers in this order, and returns two spanning trees of the subgraph.</summary>
    public Dominators Complete(IEnumerable<int> receivers)
    {
        var whole = _problem.Dominators;
        foreach (var receiver in receivers.Where(node => !_hasNode[node] && whole.Reaches(node)))
        {
            AddEar(receiver);
        }

        // Ears are enough unless some edge has room in one direction only.
        var within = Span();
        var lacking =
            Array.FindAll(_problem.Receivers, node => within.UnavoidableTo(node) != whole.UnavoidableTo(node));
        AddPaths(whole.EdgeTo, lacking);
        return lacking is [] ? within : Span();
    }

    private Dominators Span() => new(_problem, (edge, to) => _hasEdge[edge] && _problem.RoomOn(edge, to) > 0);

    private void AddEar(int receiver)
    {
        _firstWay.Clear();
        var first = Search(receiver);
        first.ForEach(step => _firstWay[step.Node] = step.Edge);
        var second = Search(receiver);
        var undone = second.Where(step => _firstWay.GetValueOrDefault(EndOf(step), -1) == step.Edge)
            .Select(step => step.Edge).ToHashSet();
        foreach (var step in first.Concat(second).Where(step => !undone.Contains(step.Edge)))
        {
            _hasEdge[step.Edge] = _hasNode[step.Node] = _hasNode[EndOf(step)] = true;
        }
    }

    private int EndOf((int Node, int Edge) step) => _problem.Graph.Edges[step.Edge].Other(step.Node);

    /// <summary>The nodes of the lightest way to the subgraph, each with the edge by which the search came.</summary>
    private List<(int Node, int Edge)> Search(int receiver)
    {
        _reached.Clear();
        _queue.Clear();
        Reach((2 * receiver) + 1, 0, -1, -1);
        while (_queue.TryDequeue(out var state, out var weight))
        {
            if (weight > _reached[state].Weight)
            {
                continue;
            }

            if (state % 2 == 0)
            {
                Enter(state / 2, weight, receiver);
            }
            else if (_hasNode[state / 2])
            {
                return WayTo(state);
            }
            else
            {
                Leave(state / 2, weight, receiver);
            }
        }

        return [];
    }

    private void Enter(int node, double weight, int receiver)
    {
        var isTaken = _firstWay.TryGetValue(node, out var back);
        if (!isTaken || _problem.Dominators.Dominates(node, receiver))
        {
            Reach((2 * node) + 1, weight, 2 * node, -1);
        }
        else
        {
            Reach((2 * EndOf((node, back))) + 1, weight, 2 * node, back);
        }
    }

    private void Leave(int node, double weight, int receiver)
    {
        var (arcs, dominators) = (_problem.Graph.ArcsFrom(node).Length, _problem.Dominators);
        _effort.Spend(2 * (1 + arcs));
        if (_firstWay.ContainsKey(node))
        {
            Reach(2 * node, weight, (2 * node) + 1, -1);
        }

        var mayRepeat = dominators.Dominates(node, receiver) && dominators.HasBridge(node);
        foreach (var (from, edge) in _problem.Graph.ArcsFrom(node))
        {
            if (_problem.RoomOn(edge, node) > 0 && dominators.Reaches(from)
                && (mayRepeat || _firstWay.GetValueOrDefault(from, -1) != edge))
            {
                Reach(2 * from, weight + _weights[edge], (2 * node) + 1, edge);
            }
        }
    }

    private void Reach(int state, double weight, int from, int edge)
    {
        if (!_reached.TryGetValue(state, out var known) || weight < known.Weight)
        {
            _reached[state] = (weight, from, edge);
            _queue.Enqueue(state, weight);
        }
    }

    private List<(int Node, int Edge)> WayTo(int state)
    {
        List<(int, int)> way = [];
        for (; state >= 0; state = _reached[state].From)
        {
            if (_reached[state].Edge >= 0)
            {
                way.Add((state / 2, _reached[state].Edge));
            }
        }

        return way;
    }
}

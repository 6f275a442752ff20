namespace NetDaemon.Algorithms.Steiner;

/// <summary>
/// The shortest-path heuristic (Takahashi and Matsuyama): the terminal that is nearest to the tree joins it, until all
/// have. One search serves for all, and goes on from each new path. Without directed edges or a limit on the delay, the
/// tree weighs at most twice the optimum.
/// </summary>
internal sealed class PathHeuristic(WorkingTree tree, Effort effort)
{
    private readonly SteinerProblem _problem = tree.Problem;
    private readonly double[] _distance = new double[tree.Problem.Graph.NodeCount];
    private readonly int[] _lastEdge = new int[tree.Problem.Graph.NodeCount];
    private readonly PriorityQueue<int, double> _queue = new();

    /// <summary>Replaces the tree. False, with no tree, where the effort was spent first.</summary>
    /// <param name="weights">To choose the paths by.</param>
    /// <param name="first">The terminal to start from, which must be the root if any edge is directed.</param>
    public bool TryBuild(double[] weights, int first)
    {
        tree.Clear();
        _queue.Clear();
        Array.Fill(_distance, double.PositiveInfinity);
        Add(first, WorkingTree.Top);
        foreach (var _ in _problem.Terminals.Skip(1))
        {
            if (effort.IsSpent)
            {
                return false;
            }

            for (var node = NearestTerminal(weights); !tree.Holds(node); node = tree.ParentOf(node))
            {
                Add(node, _lastEdge[node]);
            }
        }

        tree.Hang(_problem.Root, WorkingTree.Top, upTo: first);
        if (_problem.Delays is not null)
        {
            Array.ForEach(_problem.Terminals, Hasten);
        }

        tree.Keep();
        return true;
    }

    private void Add(int node, int uplink)
    {
        tree.Place(node, uplink);
        _queue.Enqueue(node, _distance[node] = 0);
    }

    private int NearestTerminal(double[] weights)
    {
        while (_queue.TryDequeue(out var node, out var distance))
        {
            if (distance > _distance[node])
            {
                continue;
            }

            if (_problem.IsTerminal[node] && !tree.Holds(node))
            {
                return node;
            }

            var arcs = _problem.Graph.ArcsFrom(node);
            effort.Steps += arcs.Length + 8;
            foreach (var (to, edge) in arcs)
            {
                if (distance + weights[edge] < _distance[to])
                {
                    _lastEdge[to] = edge;
                    _queue.Enqueue(to, _distance[to] = distance + weights[edge]);
                }
            }
        }

        throw new InvalidOperationException("No path leads to one of the terminals.");
    }

    /// <summary>
    /// Gives a late terminal as much of its quickest path as it needs. Each node that this moves gets less delay.
    /// </summary>
    private void Hasten(int terminal)
    {
        List<(int Node, int Edge, int FormerParent)> path = [];
        var (node, rest) = (terminal, 0.0);
        while (!tree.Holds(node) || tree.DelayOf(node, effort) + rest > _problem.MostDelay)
        {
            var edge = _problem.Quickest!.ParentEdge[node];
            path.Add((node, edge, tree.ParentOf(node)));
            (node, rest) = (_problem.Graph.Edges[edge].Other(node), rest + _problem.Delays![edge]);
        }

        path.ForEach(step => tree.Place(step.Node, step.Edge));
        path.FindAll(step => step.FormerParent >= 0).ForEach(step => tree.Prune(step.FormerParent));
    }
}

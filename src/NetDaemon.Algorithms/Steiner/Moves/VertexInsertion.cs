namespace NetDaemon.Algorithms.Steiner.Moves;

/// <summary>
/// Adds a node to a tree by its lightest edge. Each of its other edges to the tree then closes a loop, and replaces
/// the heaviest key path on that loop if that is no loss.
/// </summary>
internal sealed class VertexInsertion(WorkingTree tree, Effort effort)
{
    private readonly SteinerProblem _problem = tree.Problem;
    private readonly long[] _seen = new long[tree.Problem.Graph.NodeCount];
    private long _walk;

    /// <summary>
    /// False where nothing came of it. The caller judges the weight and the delay, and undoes the move.
    /// </summary>
    public bool TryInsert(int node)
    {
        var (uplink, neighbours) = (-1, 0);
        effort.Steps += _problem.Reversed.ArcsFrom(node).Length + 4;
        foreach (var (from, edge) in _problem.Reversed.ArcsFrom(node))
        {
            if (tree.Holds(from))
            {
                neighbours++;
                uplink = uplink < 0 || _problem.Weights[edge] < _problem.Weights[uplink] ? edge : uplink;
            }
        }

        if (neighbours < (_problem.Graph.HasDirectedEdges ? 1 : 2))
        {
            return false;
        }

        tree.Place(node, uplink);
        foreach (var (to, edge) in _problem.Graph.ArcsFrom(node))
        {
            if (tree.Holds(to) && edge != tree.UplinkOf(node))
            {
                Exchange(node, to, edge);
            }
        }

        return tree.Prune(node) == node;
    }

    private void Exchange(int node, int neighbour, int edge)
    {
        var meeting = Meeting(node, neighbour);
        var (theirs, ours) = (HeaviestAbove(neighbour, meeting), HeaviestAbove(node, meeting));
        var (entry, (weight, lowerEnd)) =
            ours.Weight > theirs.Weight && !_problem.Graph.Edges[edge].Directed ? (node, ours) : (neighbour, theirs);
        if (weight >= _problem.Weights[edge])
        {
            var formerParent = tree.ParentOf(lowerEnd);
            tree.Hang(entry, edge, upTo: lowerEnd);
            tree.Prune(formerParent);
        }
    }

    /// <summary>The lowest node above both. They climb in turns, so that a short loop takes few steps.</summary>
    private int Meeting(int one, int other)
    {
        for (_walk++; ; (one, other) = (other, one))
        {
            if (one >= 0)
            {
                if (_seen[one] == _walk)
                {
                    return one;
                }

                effort.Steps += 2;
                (_seen[one], one) = (_walk, tree.ParentOf(one));
            }
        }
    }

    /// <summary>Of the key paths between two nodes, below which every edge can be turned round.</summary>
    private (double Weight, int LowerEnd) HeaviestAbove(int node, int end)
    {
        var (heaviest, weight, lowerEnd, canTurn) = ((Weight: -1.0, LowerEnd: -1), 0.0, node, true);
        while (node != end)
        {
            weight += _problem.Weights[tree.UplinkOf(node)];
            canTurn &= !_problem.Graph.Edges[tree.UplinkOf(node)].Directed;
            node = tree.ParentOf(node);
            if (node == end || tree.IsKey(node))
            {
                heaviest = weight > heaviest.Weight ? (weight, lowerEnd) : heaviest;
                (weight, lowerEnd, node) = (0, node, canTurn ? node : end);
            }
        }

        return heaviest;
    }
}

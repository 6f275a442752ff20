namespace NetDaemon.Algorithms.Redundant;

/// <summary>Two trees from one source, the sides 0 and 1. It makes no decisions.</summary>
internal sealed class TreePair
{
    private readonly int[][] _edges;
    private readonly int[][] _children;

    public TreePair(PairProblem problem)
    {
        var count = problem.Graph.NodeCount;
        Problem = problem;
        (_edges, _children) = ([Arrays.Filled(count, -1), Arrays.Filled(count, -1)], [new int[count], new int[count]]);
    }

    /// <param name="problem">Another one on the same graph, such as with more room.</param>
    public TreePair(TreePair other, PairProblem? problem = null)
    {
        Problem = problem ?? other.Problem;
        _edges = [[.. other._edges[0]], [.. other._edges[1]]];
        _children = [[.. other._children[0]], [.. other._children[1]]];
    }

    public static int[] Sides { get; } = [0, 1];

    public PairProblem Problem { get; }

    /// <summary>The edge to a node's parent, or -1.</summary>
    public int EdgeTo(int side, int node) => _edges[side][node];

    public int ParentOf(int side, int node) => Problem.Graph.Edges[_edges[side][node]].Other(node);

    public bool Holds(int side, int node) => _edges[side][node] >= 0 || node == Problem.Source;

    public bool HasBoth(int node) => Holds(0, node) && Holds(1, node);

    /// <summary>Whether a node is there only to pass packets on to one other.</summary>
    public bool IsInnerRelay(int side, int node) =>
        _children[side][node] == 1 && node != Problem.Source && !Problem.IsReceiver(node);

    /// <summary>Whether one tree has room to take an edge into a node, beside the other tree.</summary>
    public bool Fits(int side, int edge, int to) => Problem.RoomOn(edge, to) > (_edges[1 - side][to] == edge ? 1 : 0);

    /// <summary>The nodes of a subtree, each directly before those below it.</summary>
    public List<int> Below(int side, int top)
    {
        var (nodes, open) = (new List<int>(), new Stack<int>([top]));
        while (open.TryPop(out var node))
        {
            nodes.Add(node);
            foreach (var (to, edge) in _children[side][node] > 0 ? Problem.Graph.ArcsFrom(node) : [])
            {
                if (_edges[side][to] == edge)
                {
                    open.Push(to);
                }
            }
        }

        return nodes;
    }

    public List<int> Nodes(int side) => Below(side, Problem.Source);

    public double Weight(int side) => Nodes(side).Skip(1).Sum(node => Problem.Weights[_edges[side][node]]);

    /// <summary>How many nodes of one tree have another parent than they had in an earlier pair.</summary>
    public int MovesSince(TreePair earlier, int side) => Nodes(side).Skip(1)
        .Count(node => earlier.Holds(side, node) && earlier.ParentOf(side, node) != ParentOf(side, node));

    public bool HasTheTreeOf(TreePair other, int side) => _edges[side].AsSpan().SequenceEqual(other._edges[side]);

    public bool IsSameAs(TreePair other) => HasTheTreeOf(other, 0) && HasTheTreeOf(other, 1);

    public bool ServesAllOf(TreePair other, int side) =>
        Array.TrueForAll(Problem.Receivers, receiver => Holds(side, receiver) || !other.Holds(side, receiver));

    /// <summary>Gives a node an edge to its parent, or -1 for none, and returns its former parent, or -1.</summary>
    public int Set(int side, int node, int edge)
    {
        var former = _edges[side][node] < 0 ? -1 : ParentOf(side, node);
        if (former >= 0)
        {
            _children[side][former]--;
        }

        _edges[side][node] = edge;
        if (edge >= 0)
        {
            _children[side][ParentOf(side, node)]++;
        }

        return former;
    }

    /// <summary>From a node upwards, takes out the relays that have nothing below them.</summary>
    public void Prune(int side, int node)
    {
        while (node >= 0 && _children[side][node] == 0 && !Problem.IsReceiver(node))
        {
            node = Set(side, node, -1);
        }
    }

    /// <summary>Takes a subtree out, with the relays that only led to it, and returns its receivers.</summary>
    public List<int> Remove(int side, int top)
    {
        var nodes = Below(side, top);
        var parent = Set(side, top, -1);
        nodes.ForEach(node => Set(side, node, -1));
        Prune(side, parent);
        return nodes.FindAll(Problem.IsReceiver);
    }

    /// <summary>A copy in which one tree is made afresh by <see cref="Follow"/>.</summary>
    public TreePair With(int side, Func<int, int> edgeTo)
    {
        var pair = new TreePair(this);
        pair.Remove(side, Problem.Source);
        pair.Follow(side, edgeTo);
        return pair;
    }

    /// <summary>
    /// Gives each receiver the path that some edges lead along, unless it ends nowhere, loops or lacks room.
    /// </summary>
    /// <param name="edgeTo">The edge to a node's parent, or -1.</param>
    public void Follow(int side, Func<int, int> edgeTo, IEnumerable<int>? receivers = null)
    {
        var (path, seen) = (new List<(int Node, int Edge)>(), new HashSet<int>());
        foreach (var receiver in receivers ?? Problem.Receivers)
        {
            var node = receiver;
            while (!Holds(side, node) && seen.Add(node) && edgeTo(node) is >= 0 and var edge && Fits(side, edge, node))
            {
                path.Add((node, edge));
                node = Problem.Graph.Edges[edge].Other(node);
            }

            if (Holds(side, node))
            {
                path.ForEach(step => Set(side, step.Node, step.Edge));
            }

            path.Clear();
        }
    }
}

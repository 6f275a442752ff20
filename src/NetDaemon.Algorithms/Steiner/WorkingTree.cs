namespace NetDaemon.Algorithms.Steiner;

/// <summary>
/// A tree that a search changes, and can change back. In the middle of a move it is a forest, and each fragment has a
/// top. A key node is a terminal or a node that branches, and a key path joins two key nodes through none.
/// </summary>
internal sealed class WorkingTree
{
    /// <summary>In place of an uplink: the node is held, and has no parent.</summary>
    public const int Top = -1;

    /// <summary>In place of an uplink: the node is not held.</summary>
    public const int Outside = -2;

    private readonly Entry[] _entries;
    private readonly List<int> _nodes = [];
    private readonly List<(int Node, int Uplink)> _undo = [];
    private readonly Stack<(int Node, double Delay)> _below = new();

    public WorkingTree(SteinerProblem problem, SteinerTree start)
    {
        Problem = problem;
        _entries = Arrays.Filled(
            problem.Graph.NodeCount, new Entry { Uplink = Outside, Parent = -1, FirstChild = -1, Home = -1 });
        Load(start);
        _nodes.ForEach(node => _entries[node].Home = _entries[node].Parent);
    }

    public SteinerProblem Problem { get; }

    public double Weight { get; private set; }

    /// <summary>How many nodes have another parent than in the tree that this one started as.</summary>
    public int Moves { get; private set; }

    /// <summary>The nodes that are held, in an order that every change may disturb.</summary>
    public IReadOnlyList<int> Nodes => _nodes;

    public Checkpoint Now => new(_undo.Count, Weight);

    public bool Holds(int node) => _entries[node].Uplink != Outside;

    public int UplinkOf(int node) => _entries[node].Uplink;

    /// <summary>-1 for none, as with the next two.</summary>
    public int ParentOf(int node) => _entries[node].Parent;

    public int FirstChildOf(int node) => _entries[node].FirstChild;

    public int NextSiblingOf(int node) => _entries[node].Next;

    public bool IsKey(int node) =>
        Problem.IsTerminal[node] || (_entries[node].FirstChild is >= 0 and var child && _entries[child].Next >= 0);

    /// <summary>Gives a node an edge to its parent, or makes it a <see cref="Top"/> or <see cref="Outside"/>.</summary>
    public void Place(int node, int uplink)
    {
        _undo.Add((node, _entries[node].Uplink));
        Set(node, uplink);
    }

    /// <summary>Places a node, and turns round the edges from it up to another, which loses its own uplink.</summary>
    public void Hang(int node, int uplink, int upTo)
    {
        while (node != upTo)
        {
            var (parent, edge) = (ParentOf(node), UplinkOf(node));
            Place(node, uplink);
            (node, uplink) = (parent, edge);
        }

        Place(node, uplink);
    }

    /// <summary>Removes a node that leads to no terminal, and so on upwards. Gives the first node that stays.</summary>
    public int Prune(int node)
    {
        while (!Problem.IsTerminal[node] && _entries[node] is { FirstChild: < 0, Parent: >= 0 and var parent })
        {
            Place(node, Outside);
            node = parent;
        }

        return node;
    }

    public void Undo(Checkpoint checkpoint)
    {
        for (var index = _undo.Count - 1; index >= checkpoint.Changes; index--)
        {
            Set(_undo[index].Node, _undo[index].Uplink);
        }

        _undo.RemoveRange(checkpoint.Changes, _undo.Count - checkpoint.Changes);
        Weight = checkpoint.Weight;
    }

    /// <summary>Ends a move, which can then not be undone.</summary>
    public void Keep() => _undo.Clear();

    /// <summary>In a fragment, as if its top had the least delay that it can have.</summary>
    public double DelayOf(int node, Effort effort)
    {
        var delay = 0.0;
        for (; ParentOf(node) >= 0; node = ParentOf(node), effort.Steps++)
        {
            delay += Problem.Delays![UplinkOf(node)];
        }

        return delay + Problem.Quickest!.Distance[node];
    }

    /// <summary>Whether a node and all below it are within the limit on the delay.</summary>
    public bool IsInTime(int node, Effort effort)
    {
        if (Problem.Delays is not { } delays)
        {
            return true;
        }

        _below.Clear();
        _below.Push((node, DelayOf(node, effort)));
        while (_below.TryPop(out var next))
        {
            if (next.Delay > Problem.MostDelay)
            {
                return false;
            }

            for (var child = FirstChildOf(next.Node); child >= 0; child = NextSiblingOf(child), effort.Steps++)
            {
                _below.Push((child, next.Delay + delays[UplinkOf(child)]));
            }
        }

        return true;
    }

    public void Clear()
    {
        while (_nodes.Count > 0)
        {
            Set(_nodes[^1], Outside);
        }

        Weight = 0;
        Keep();
    }

    public void Load(SteinerTree tree)
    {
        Clear();
        Set(Problem.Root, Top);
        foreach (var number in tree.Edges)
        {
            var edge = Problem.Graph.Edges[number];
            Set(Holds(edge.A) ? edge.B : edge.A, number);
        }
    }

    public SteinerTree ToTree()
    {
        List<int> order = new(_nodes.Count) { Problem.Root };
        for (var index = 0; index < order.Count; index++)
        {
            for (var child = FirstChildOf(order[index]); child >= 0; child = NextSiblingOf(child))
            {
                order.Add(child);
            }
        }

        return Problem.TreeOf([.. order.Skip(1).Select(UplinkOf)]);
    }

    private void Set(int node, int uplink)
    {
        ref var entry = ref _entries[node];
        if (entry.Uplink >= 0)
        {
            Unlink(ref entry);
        }

        if (entry.Uplink == Outside && uplink != Outside)
        {
            entry.Index = _nodes.Count;
            _nodes.Add(node);
        }
        else if (entry.Uplink != Outside && uplink == Outside)
        {
            _entries[_nodes[entry.Index] = _nodes[^1]].Index = entry.Index;
            _nodes.RemoveAt(_nodes.Count - 1);
        }

        (entry.Uplink, entry.Parent) = (uplink, -1);
        if (uplink >= 0)
        {
            Link(node, ref entry);
        }
    }

    private void Link(int node, ref Entry entry)
    {
        entry.Parent = Problem.Graph.Edges[entry.Uplink].Other(node);
        ref var first = ref _entries[entry.Parent].FirstChild;
        (entry.Previous, entry.Next, first) = (-1, first, node);
        if (entry.Next >= 0)
        {
            _entries[entry.Next].Previous = node;
        }

        Weight += Problem.Weights[entry.Uplink];
        Moves += entry.IsMoved ? 1 : 0;
    }

    private void Unlink(ref Entry entry)
    {
        (entry.Previous >= 0 ? ref _entries[entry.Previous].Next : ref _entries[entry.Parent].FirstChild) = entry.Next;
        if (entry.Next >= 0)
        {
            _entries[entry.Next].Previous = entry.Previous;
        }

        Weight -= Problem.Weights[entry.Uplink];
        Moves -= entry.IsMoved ? 1 : 0;
    }

    /// <summary>A moment within a move, to which the tree can go back.</summary>
    internal readonly record struct Checkpoint(int Changes, double Weight);

    private struct Entry
    {
        public int Uplink;
        public int Parent;
        public int FirstChild;
        public int Previous;
        public int Next;
        public int Index;
        public int Home;

        public readonly bool IsMoved => Home >= 0 && Home != Parent;
    }
}

using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>
/// The loads of the members below the gates, while a deep tree only grows. To add a load along the way to a gate, or to
/// find the least spare capacity on it, then takes O(log n) amortised in place of a walk. These are Sleator and
/// Tarjan's dynamic trees, with no link ever cut. A member is taken in when a way first passes it.
/// </summary>
/// <param name="storedLoad">Of a member that is not taken in yet.</param>
internal sealed class PathLoads(Clusters clusters, Func<int, Int128> storedLoad)
{
    private readonly Dictionary<int, Vertex> _vertices = [];
    private readonly Stack<Vertex> _above = [];

    public IEnumerable<int> Members => _vertices.Keys;

    public Int128 LoadOf(int node)
    {
        if (!_vertices.TryGetValue(node, out var vertex))
        {
            return storedLoad(node);
        }

        Splay(vertex);
        return vertex.Limit - vertex.Spare;
    }

    /// <summary>The least spare capacity of the links between a member and its gate.</summary>
    public Int128 SpareUpToGate(int member) => Expose(member)?.Least ?? Millionths.Unlimited;

    public void AddUpToGate(int member, Int128 load) => Expose(member)?.Add(load);

    /// <summary>Makes the way from a member to just below its gate one splay tree, and gives its top.</summary>
    private Vertex? Expose(int member)
    {
        var start = TakeIn(member);
        for (Vertex? vertex = start, below = null; vertex is not null; (below, vertex) = (vertex, vertex.Parent))
        {
            Splay(vertex);
            vertex.Right = below;
            vertex.Update();
        }

        return start is null ? null : Splay(start);
    }

    private Vertex? TakeIn(int member)
    {
        Vertex? below = null;
        for (var node = member; node != clusters.TopOf(member); node = clusters.Forest.ParentOf(node))
        {
            if (_vertices.TryGetValue(node, out var known))
            {
                below?.Parent = known;
                break;
            }

            var limit = clusters.Network.CapacityOf(clusters.Forest.UplinkOf(node));
            var vertex = _vertices[node] = new Vertex(limit, storedLoad(node));
            below?.Parent = vertex;
            below = vertex;
        }

        return _vertices.GetValueOrDefault(member);
    }

    private Vertex Splay(Vertex vertex)
    {
        for (_above.Push(vertex); !_above.Peek().IsTop;)
        {
            _above.Push(_above.Peek().Parent!);
        }

        while (_above.TryPop(out var next))
        {
            next.PassDown();
        }

        while (!vertex.IsTop)
        {
            if (vertex.Parent is { IsTop: false } parent)
            {
                (parent.IsLeft == vertex.IsLeft ? parent : vertex).RotateUp();
            }

            vertex.RotateUp();
        }

        return vertex;
    }

    private sealed class Vertex(Int128 limit, Int128 load)
    {
        // Is still to be added to all others of this splay subtree.
        private Int128 _pending;
        private Vertex? _left;

        public Int128 Limit { get; } = limit;

        public Int128 Spare { get; private set; } = limit - load;

        /// <summary>The least spare capacity in this splay subtree.</summary>
        public Int128 Least { get; private set; } = limit - load;

        /// <summary>At the top of a splay tree, the member from which its whole path hangs.</summary>
        public Vertex? Parent { get; set; }

        public Vertex? Right { get; set; }

        public bool IsLeft => Parent?._left == this;

        public bool IsTop => !IsLeft && Parent?.Right != this;

        public void Add(Int128 more) => (Spare, Least, _pending) = (Spare - more, Least - more, _pending + more);

        public void PassDown()
        {
            _left?.Add(_pending);
            Right?.Add(_pending);
            _pending = 0;
        }

        public void Update() => Least = Int128.Min(Spare, Int128.Min(_left?.Least ?? Spare, Right?.Least ?? Spare));

        public void RotateUp()
        {
            var (parent, wasLeft) = (Parent!, IsLeft);
            if (parent.IsLeft)
            {
                parent.Parent!._left = this;
            }
            else if (!parent.IsTop)
            {
                parent.Parent!.Right = this;
            }

            (wasLeft ? Right : _left)?.Parent = parent;
            if (wasLeft)
            {
                (parent._left, Right) = (Right, parent);
            }
            else
            {
                (parent.Right, _left) = (_left, parent);
            }

            (Parent, parent.Parent) = (parent.Parent, this);
            parent.Update();
            Update();
        }
    }
}

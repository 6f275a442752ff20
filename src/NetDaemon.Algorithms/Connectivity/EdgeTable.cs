namespace NetDaemon.Algorithms.Connectivity;

/// <summary>A graph that changes: its edges by id, and the ends at each node as a doubly linked list.</summary>
internal sealed class EdgeTable(int nodeCount, int idCount)
{
    public const int NoEnd = -1;

    // The ends of an edge are numbered 2 * id at A, and 2 * id + 1 at B.
    private RankedEdge[] _edges = new RankedEdge[idCount];
    private int[] _next = new int[2 * idCount];
    private int[] _previous = new int[2 * idCount];
    private int[] _first = Arrays.Filled(nodeCount, NoEnd);

    /// <summary>Every node is below this.</summary>
    public int NodeCount { get; private set; } = nodeCount;

    /// <summary>Every id is below this.</summary>
    public int IdCount => _edges.Length;

    public int EdgeCount { get; private set; }

    public ref readonly RankedEdge this[int id] => ref _edges[id];

    public int FirstEnd(int node) => _first[node];

    public int NextEnd(int end) => _next[end];

    public ref readonly RankedEdge EdgeOf(int end) => ref _edges[end >> 1];

    /// <summary>The edge with any id, which may be absent.</summary>
    public RankedEdge Find(int id) => id < IdCount && _edges[id].Exists ? _edges[id] : RankedEdge.Absent(id);

    /// <summary>Adds, replaces or removes the edge with this id.</summary>
    public void Set(in RankedEdge edge)
    {
        if (Find(edge.Id) is { Exists: true } old)
        {
            Unlist(2 * old.Id, old.A);
            Unlist((2 * old.Id) + 1, old.B);
            _edges[old.Id] = default;
            EdgeCount--;
        }

        if (edge.Exists)
        {
            MakeRoomFor(edge);
            List(2 * edge.Id, edge.A);
            List((2 * edge.Id) + 1, edge.B);
            _edges[edge.Id] = edge;
            EdgeCount++;
        }
    }

    /// <param name="count">How many edges are wanted.</param>
    public RankedEdge[] Copy(int count, Func<int, bool> wantedId)
    {
        var copy = new RankedEdge[count];
        for (int id = 0, copied = 0; copied < count; id++)
        {
            if (wantedId(id) && _edges[id].Exists)
            {
                copy[copied++] = _edges[id];
            }
        }

        return copy;
    }

    private void MakeRoomFor(in RankedEdge edge)
    {
        NodeCount = Math.Max(NodeCount, Math.Max(edge.A, edge.B) + 1);
        Arrays.Grow(ref _first, NodeCount, NoEnd);
        Arrays.Grow(ref _edges, edge.Id + 1);
        Arrays.Grow(ref _next, 2 * IdCount);
        Arrays.Grow(ref _previous, 2 * IdCount);
    }

    private void List(int end, int node)
    {
        (_previous[end], _next[end], _first[node]) = (NoEnd, _first[node], end);
        if (_next[end] != NoEnd)
        {
            _previous[_next[end]] = end;
        }
    }

    private void Unlist(int end, int node)
    {
        var (previous, next) = (_previous[end], _next[end]);
        (previous == NoEnd ? ref _first[node] : ref _next[previous]) = next;
        if (next != NoEnd)
        {
            _previous[next] = previous;
        }
    }
}

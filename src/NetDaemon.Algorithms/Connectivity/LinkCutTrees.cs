namespace NetDaemon.Algorithms.Connectivity;

/// <summary>
/// A forest whose edges come and go, and which knows the worst edge on any path (Sleator and Tarjan). Exact;
/// O(log n) for each call, amortised. Even a question changes it, so it belongs to one thread at a time.
/// </summary>
internal sealed class LinkCutTrees
{
    // Node n is vertex 2n + 1. Each edge is a vertex between its ends, and takes an even number.
    private readonly SplayPaths _paths;
    private readonly Stack<int> _freeVertices = new();
    private int[] _vertexOfEdge;
    private int _nodeCount;

    /// <summary>Starts as a copy of a frozen forest of the table's edges, in O(n).</summary>
    public LinkCutTrees(FrozenForest start, EdgeTable edges)
    {
        _nodeCount = edges.NodeCount;
        _paths = new SplayPaths((2 * _nodeCount) + 1);
        _vertexOfEdge = new int[edges.IdCount];
        for (var node = 0; node < _nodeCount; node++)
        {
            var vertex = VertexOf(node) + 1;
            if (start.EdgeAbove(node) is >= 0 and var id)
            {
                Hang(node, vertex, edges[id]);
            }
            else
            {
                _freeVertices.Push(vertex);
            }
        }
    }

    public int EdgeCount => _nodeCount - _freeVertices.Count;

    public bool Contains(int id) => id < _vertexOfEdge.Length && _vertexOfEdge[id] != 0;

    /// <summary>Adds an edge between two different trees.</summary>
    public void Link(in RankedEdge edge)
    {
        for (; _nodeCount <= Math.Max(edge.A, edge.B); _nodeCount++)
        {
            _freeVertices.Push(VertexOf(_nodeCount) + 1);
        }

        _paths.Include(2 * _nodeCount);
        Arrays.Grow(ref _vertexOfEdge, edge.Id + 1);
        _paths.Evert(VertexOf(edge.A));
        _paths.Expose(VertexOf(edge.B));
        Hang(edge.A, _freeVertices.Pop(), edge);
    }

    public void Cut(in RankedEdge edge)
    {
        // The exposed path is the edge and its two ends, so it is enough to clear their pointers to each other.
        _paths.Evert(VertexOf(edge.A));
        _paths.Expose(VertexOf(edge.B));
        _paths[VertexOf(edge.A)] = _paths[VertexOf(edge.B)] = default;
        _freeVertices.Push(_vertexOfEdge[edge.Id]);
        _vertexOfEdge[edge.Id] = 0;
    }

    /// <summary>The id of the worst edge between two different nodes, or -1 where they are not connected.</summary>
    public int WorstBetween(int a, int b)
    {
        if (Math.Max(a, b) >= _nodeCount)
        {
            return -1;
        }

        _paths.Evert(VertexOf(a));
        _paths.Expose(VertexOf(b));

        // Exposing b has pushed a off the top, unless they are in different trees.
        return _paths[VertexOf(a)].Parent == 0 ? -1 : _paths[_paths[VertexOf(b)].Worst].Label;
    }

    /// <inheritdoc cref="IWidestPaths.AppendPath"/>
    public void AppendPath(int a, int b, List<int> edges)
    {
        _paths.Evert(VertexOf(a));
        _paths.Expose(VertexOf(b));
        _paths.AppendLabels(VertexOf(b), edges);
    }

    private static int VertexOf(int node) => (2 * node) + 1;

    private void Hang(int child, int vertex, in RankedEdge edge)
    {
        var parent = VertexOf(edge.Other(child));
        _paths[vertex] = new SplayVertex { Parent = parent, Worst = vertex, Rank = edge.Rank, Label = edge.Id };
        _paths[VertexOf(child)].Parent = _vertexOfEdge[edge.Id] = vertex;
    }
}

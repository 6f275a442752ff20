namespace NetDaemon.Algorithms.Connectivity;

/// <summary>One vertex of <see cref="SplayPaths"/>. Vertices are numbered from 1, which leaves 0 for none.</summary>
internal struct SplayVertex
{
    /// <summary>In the splay tree; for its root, the vertex that its whole path hangs from.</summary>
    public int Parent;
    public int Left;
    public int Right;

    /// <summary>The vertex with the worst rank in this splay subtree, or 0 where none has a rank.</summary>
    public int Worst;

    /// <summary>The default for a vertex that has none.</summary>
    public Rank Rank;

    /// <summary>The subtree is to be read backwards, and this has not been pushed down to its children yet.</summary>
    public bool Reversed;

    /// <summary>For the caller's use.</summary>
    public int Label;
}

/// <summary>
/// The core of link-cut trees (Sleator and Tarjan): a forest split into paths, each held in a splay tree. Every call
/// takes O(log n), amortised.
/// </summary>
internal sealed class SplayPaths(int capacity)
{
    private readonly Stack<int> _pending = new();
    private SplayVertex[] _vertices = new SplayVertex[capacity];

    public ref SplayVertex this[int vertex] => ref _vertices[vertex];

    public void Include(int vertex) => Arrays.Grow(ref _vertices, vertex + 1);

    /// <summary>Makes a vertex the root of its tree, and of its splay tree.</summary>
    public void Evert(int vertex)
    {
        Expose(vertex);
        _vertices[vertex].Reversed ^= true;
    }

    /// <summary>Makes the way from the tree's root to a vertex one splay tree, with that vertex on top.</summary>
    public void Expose(int vertex)
    {
        for (int top = vertex, below = 0; top != 0; below = top, top = _vertices[top].Parent)
        {
            Splay(top);
            _vertices[top].Right = below;
            Update(top);
        }

        Splay(vertex);
    }

    /// <summary>
    /// Appends the labels of the ranked vertices under a splay tree's root, in the order of the path.
    /// </summary>
    public void AppendLabels(int vertex, List<int> labels)
    {
        while (true)
        {
            for (; vertex != 0; vertex = _vertices[vertex].Left)
            {
                PushDown(vertex);
                _pending.Push(vertex);
            }

            if (!_pending.TryPop(out vertex))
            {
                return;
            }

            if (_vertices[vertex].Rank.Order != 0)
            {
                labels.Add(_vertices[vertex].Label);
            }

            vertex = _vertices[vertex].Right;
        }
    }

    private bool IsTop(int vertex)
    {
        ref var parent = ref _vertices[_vertices[vertex].Parent];
        return parent.Left != vertex && parent.Right != vertex;
    }

    private void Splay(int vertex)
    {
        var vertices = _vertices;
        PushDown(vertex);
        while (!IsTop(vertex))
        {
            // A reversal that is pending further up applies to the whole subtree, however that is rotated.
            var parent = vertices[vertex].Parent;
            var grandparent = IsTop(parent) ? 0 : vertices[parent].Parent;
            PushDown(grandparent);
            PushDown(parent);
            PushDown(vertex);
            if (grandparent != 0)
            {
                var inLine = (vertices[grandparent].Left == parent) == (vertices[parent].Left == vertex);
                Rotate(inLine ? parent : vertex);
            }

            Rotate(vertex);
        }
    }

    private void Rotate(int vertex)
    {
        var vertices = _vertices;
        ref var rising = ref vertices[vertex];
        var parent = rising.Parent;
        ref var sinking = ref vertices[parent];
        ref var above = ref vertices[sinking.Parent];
        if (above.Left == parent)
        {
            above.Left = vertex;
        }
        else if (above.Right == parent)
        {
            above.Right = vertex;
        }

        ref var outer = ref sinking.Left == vertex ? ref sinking.Left : ref sinking.Right;
        ref var inner = ref sinking.Left == vertex ? ref rising.Right : ref rising.Left;
        if (inner != 0)
        {
            vertices[inner].Parent = parent;
        }

        (outer, inner) = (inner, parent);
        (rising.Parent, sinking.Parent, rising.Worst) = (sinking.Parent, vertex, sinking.Worst);
        Update(parent);
    }

    private void PushDown(int vertex)
    {
        ref var held = ref _vertices[vertex];
        if (held.Reversed)
        {
            (held.Left, held.Right, held.Reversed) = (held.Right, held.Left, false);
            _vertices[held.Left].Reversed ^= held.Left != 0;
            _vertices[held.Right].Reversed ^= held.Right != 0;
        }
    }

    private void Update(int vertex)
    {
        ref var held = ref _vertices[vertex];
        var own = held.Rank.Order != 0 ? vertex : 0;
        held.Worst = Worse(Worse(own, _vertices[held.Left].Worst), _vertices[held.Right].Worst);
    }

    private int Worse(int one, int other) =>
        one == 0 || (other != 0 && _vertices[one].Rank.Beats(_vertices[other].Rank)) ? other : one;
}

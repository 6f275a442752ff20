namespace NetDaemon.Algorithms.Connectivity;

/// <summary>An edge that is there from one moment until just before another.</summary>
internal readonly record struct EdgeLifetime(int A, int B, int From, int Until);

/// <summary>
/// Connectivity at each moment, where it is known beforehand when edges come and go. It halves the moments again and
/// again, unites the edges that last through a half, and undoes those unions afterwards. Exact;
/// O(lifetimes × log moments × log n).
/// </summary>
/// <param name="totals">By node, where they are of interest. They are changed while the moments are visited.</param>
internal sealed class OfflineConnectivity(int nodeCount, NodeTotals[]? totals = null)
{
    // A representative holds its set's size, negated. Paths are not compressed, so that a union can be undone.
    private readonly int[] _parent = Arrays.Filled(nodeCount, -1);
    private readonly Stack<(int Child, int Size)> _unions = new();

    /// <summary>At the moment being visited: the nodes, less this, are the components.</summary>
    public int Unions => _unions.Count;

    /// <summary>At the moment being visited: the sum over a node's component.</summary>
    public NodeTotals TotalsWith(int node) => totals![Find(node)];

    /// <summary>Calls back at each moment in turn. It reorders the lifetimes.</summary>
    public void Visit(
        Span<EdgeLifetime> lifetimes, int moments, Action<int> at, CancellationToken cancellation = default)
    {
        if (moments > 0)
        {
            Visit(lifetimes, 0, moments, at, cancellation);
        }
    }

    private void Visit(
        Span<EdgeLifetime> lifetimes, int from, int until, Action<int> at, CancellationToken cancellation)
    {
        var (unionsBefore, partial) = (Unions, 0);
        foreach (ref var lifetime in lifetimes)
        {
            cancellation.ThrowIfCancellationRequested();
            if (lifetime.From <= from && until <= lifetime.Until)
            {
                Unite(lifetime.A, lifetime.B);
            }
            else if (lifetime.From < until && from < lifetime.Until)
            {
                (lifetime, lifetimes[partial]) = (lifetimes[partial], lifetime);
                partial++;
            }
        }

        if (until - from == 1)
        {
            at(from);
        }
        else
        {
            Visit(lifetimes[..partial], from, (from + until) / 2, at, cancellation);
            Visit(lifetimes[..partial], (from + until) / 2, until, at, cancellation);
        }

        while (Unions > unionsBefore)
        {
            UndoLastUnion();
        }
    }

    private int Find(int node)
    {
        while (_parent[node] >= 0)
        {
            node = _parent[node];
        }

        return node;
    }

    private void Unite(int a, int b)
    {
        (a, b) = (Find(a), Find(b));
        if (a != b)
        {
            var (root, child) = _parent[a] <= _parent[b] ? (a, b) : (b, a);
            _unions.Push((child, -_parent[child]));
            (_parent[root], _parent[child]) = (_parent[root] + _parent[child], root);
            totals?[root] += totals[child];
        }
    }

    private void UndoLastUnion()
    {
        var (child, size) = _unions.Pop();
        var root = _parent[child];
        (_parent[root], _parent[child]) = (_parent[root] + size, -size);
        totals?[root] -= totals[child];
    }
}

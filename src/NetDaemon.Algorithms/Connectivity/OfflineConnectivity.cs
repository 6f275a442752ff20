namespace NetDaemon.Algorithms.Connectivity;

/// <summary>An edge that is there from one moment until just before another.</summary>
internal readonly record struct Presence(int A, int B, int From, int Until);

/// <summary>
/// Connectivity at each moment, where it is known beforehand when edges come and go. It halves the moments again and
/// again, unites the edges that last through a half, and undoes those unions afterwards. Exact;
/// O(presences × log moments × log n).
/// </summary>
/// <param name="stakes">By node, where they are of interest. They are changed while the moments are visited.</param>
internal sealed class OfflineConnectivity(int nodeCount, Stake[]? stakes = null)
{
    // A representative holds its set's size, negated. Paths are not compressed, so that a union can be undone.
    private readonly int[] _parent = Arrays.Filled(nodeCount, -1);
    private readonly Stack<(int Child, int Size)> _unions = new();

    /// <summary>At the moment being visited: the nodes, less this, are the components.</summary>
    public int Unions => _unions.Count;

    /// <summary>At the moment being visited: the sum over a node's component.</summary>
    public Stake StakeWith(int node) => stakes![Find(node)];

    /// <summary>Calls back at each moment in turn. It reorders the presences.</summary>
    public void Visit(Span<Presence> presences, int moments, Action<int> at, CancellationToken cancellation = default)
    {
        if (moments > 0)
        {
            Visit(presences, 0, moments, at, cancellation);
        }
    }

    private void Visit(Span<Presence> presences, int from, int until, Action<int> at, CancellationToken cancellation)
    {
        var (unionsBefore, partial) = (Unions, 0);
        foreach (ref var presence in presences)
        {
            cancellation.ThrowIfCancellationRequested();
            if (presence.From <= from && until <= presence.Until)
            {
                Unite(presence.A, presence.B);
            }
            else if (presence.From < until && from < presence.Until)
            {
                (presence, presences[partial]) = (presences[partial], presence);
                partial++;
            }
        }

        if (until - from == 1)
        {
            at(from);
        }
        else
        {
            Visit(presences[..partial], from, (from + until) / 2, at, cancellation);
            Visit(presences[..partial], (from + until) / 2, until, at, cancellation);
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
            stakes?[root] += stakes[child];
        }
    }

    private void UndoLastUnion()
    {
        var (child, size) = _unions.Pop();
        var root = _parent[child];
        (_parent[root], _parent[child]) = (_parent[root] + size, -size);
        stakes?[root] -= stakes[child];
    }
}

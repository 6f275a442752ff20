namespace NetDaemon.Algorithms.Connectivity;

/// <summary>
/// Looks for the edge that replaces a cut one, by Prim's algorithm from one of its ends. Prim takes only edges of
/// the new maximum spanning forest, so the first spare edge that it takes is the replacement. At worst it reads
/// its whole side of the cut; mostly it ends near where it began.
/// </summary>
internal sealed class SideSearch(EdgeTable edges)
{
    private readonly Stack<int> _unread = new();
    private readonly PriorityQueue<(int Edge, int To), Rank> _frontier = new();
    private int[] _reachedIn = [];
    private int _search;
    private int _node;
    private int _end;

    // The replacement is known to be worse than this, so better edges need no place in the queue.
    private Rank _bound;

    /// <summary>Once the search has ended; it does not exist where the cut edge was a bridge.</summary>
    public RankedEdge Replacement { get; private set; }

    public void Start(int node, Rank cut)
    {
        Arrays.Grow(ref _reachedIn, edges.NodeCount);
        if (++_search == int.MaxValue)
        {
            Array.Clear(_reachedIn);
            _search = 1;
        }

        _unread.Clear();
        _frontier.Clear();
        (_bound, _end, Replacement) = (cut, EdgeTable.NoEnd, default);
        Reach(node);
    }

    /// <summary>Goes on for some steps, each of one edge even at a hub; true when the search has ended.</summary>
    public bool Advance(int steps, LinkCutTrees forest)
    {
        for (; steps > 0; steps--)
        {
            if (_end != EdgeTable.NoEnd)
            {
                Read(edges.EdgeOf(_end), forest);
                _end = edges.NextEnd(_end);
            }
            else if (_unread.TryPop(out _node))
            {
                _end = edges.FirstEnd(_node);
            }
            else if (!_frontier.TryDequeue(out var best, out _bound))
            {
                return true;
            }
            else if (forest.Contains(best.Edge))
            {
                Reach(best.To);
            }
            else if (_reachedIn[best.To] != _search)
            {
                Replacement = edges[best.Edge];
                return true;
            }
        }

        return false;
    }

    private void Read(in RankedEdge edge, LinkCutTrees forest)
    {
        var to = edge.Other(_node);
        if (_reachedIn[to] == _search)
        {
            return;
        }

        if (!edge.Rank.Beats(_bound))
        {
            _frontier.Enqueue((edge.Id, to), edge.Rank);
        }
        else if (forest.Contains(edge.Id))
        {
            Reach(to);
        }
    }

    private void Reach(int node)
    {
        _reachedIn[node] = _search;
        _unread.Push(node);
    }
}

namespace NetDaemon.Algorithms.Capacitated.Improving.Upkeep;

/// <summary>
/// The places where a tree has changed, oldest first, and for each node how far its surroundings have been searched
/// since they last changed. A search at one level stands for all lower ones.
/// </summary>
internal sealed class PlaceLog
{
    private readonly Queue<int> _changed = new();
    private bool[] _isQueued = [];

    // By node, the first level at which it is still to be searched.
    private byte[] _dueFrom = [];
    private int _nodeLimit;
    private int _cursor;

    public int Changes => _changed.Count;

    /// <summary>Nodes that are new to it are due at every level.</summary>
    public void Grow(int nodeLimit)
    {
        Arrays.Grow(ref _isQueued, nodeLimit);
        Arrays.Grow(ref _dueFrom, nodeLimit);
        _nodeLimit = nodeLimit;
    }

    public void NoteChange(int node)
    {
        _dueFrom[node] = 0;
        if (!_isQueued[node])
        {
            _isQueued[node] = true;
            _changed.Enqueue(node);
        }
    }

    public void NoteSearch(int node, int level) => _dueFrom[node] = (byte)Math.Max(_dueFrom[node], level + 1);

    /// <summary>The oldest change that no search has covered; -1 for none.</summary>
    public int NextChange()
    {
        while (_changed.TryDequeue(out var node))
        {
            _isQueued[node] = false;
            if (_dueFrom[node] == 0)
            {
                return node;
            }
        }

        return -1;
    }

    /// <summary>The next node, round and round, that is due at a level; -1 for none.</summary>
    public int NextDue(int level)
    {
        var ahead = _dueFrom.AsSpan(_cursor.._nodeLimit).IndexOfAnyInRange((byte)0, (byte)level);
        var node = ahead >= 0 ? _cursor + ahead : _dueFrom.AsSpan(.._cursor).IndexOfAnyInRange((byte)0, (byte)level);
        _cursor = node + 1;
        return node;
    }
}

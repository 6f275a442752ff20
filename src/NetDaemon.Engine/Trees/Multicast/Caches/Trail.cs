namespace NetDaemon.Engine.Trees.Multicast.Caches;

/// <summary>The nodes that have changed lately, in turn. Its readers each keep a <see cref="Bookmark"/>.</summary>
internal sealed class Trail
{
    private const int AlwaysKept = 64;

    private readonly List<int> _nodes = [];
    private long _forgotten;

    public long End => _forgotten + _nodes.Count;

    public void Add(int node) => _nodes.Add(node);

    /// <summary>Forgets the older nodes. Whoever is that far behind does as well to start again.</summary>
    public void KeepAbout(int count)
    {
        if (_nodes.Count - count - AlwaysKept is var excess && excess > count)
        {
            _nodes.RemoveRange(0, excess);
            _forgotten += excess;
        }
    }

    /// <summary>Null where some are forgotten.</summary>
    public int[]? Since(long position) => position == End ? []
        : position < _forgotten ? null
        : [.. _nodes[(int)(position - _forgotten)..]];
}

/// <summary>How far one reader has read a <see cref="Trail"/>.</summary>
internal struct Bookmark
{
    private Trail? _trail;
    private long _position;

    /// <summary>The nodes added since the last call, some maybe twice; null where any node may have changed.</summary>
    public int[]? ReadOn(Trail trail)
    {
        var nodes = trail == _trail ? trail.Since(_position) : null;
        (_trail, _position) = (trail, trail.End);
        return nodes;
    }
}

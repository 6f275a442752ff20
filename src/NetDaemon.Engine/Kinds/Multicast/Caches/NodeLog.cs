namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>The nodes that have changed lately, in order. Each reader has a <see cref="LogReader"/>.</summary>
internal sealed class NodeLog
{
    private const int AlwaysKept = 64;

    private readonly List<int> _nodes = [];
    private long _forgotten;

    public long End => _forgotten + _nodes.Count;

    public void Add(int node) => _nodes.Add(node);

    /// <summary>Drops the older entries. For a reader that far behind, starting again is no slower.</summary>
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

/// <summary>How far one reader has read a <see cref="NodeLog"/>.</summary>
internal struct LogReader
{
    private NodeLog? _log;
    private long _position;

    /// <summary>The nodes added since the last call, some maybe twice; null where any node may have changed.</summary>
    public int[]? ReadOn(NodeLog log)
    {
        var nodes = log == _log ? log.Since(_position) : null;
        (_log, _position) = (log, log.End);
        return nodes;
    }
}

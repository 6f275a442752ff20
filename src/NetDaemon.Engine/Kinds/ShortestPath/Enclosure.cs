using System.Collections;

namespace NetDaemon.Engine.Kinds.ShortestPath;

/// <summary>
/// Nodes, a tree's waiting ones among them, that no usable link with room enters from outside. Until one does, no
/// waiting node can be served, and the tree need not look.
/// </summary>
internal sealed class Enclosure
{
    private readonly BitArray _inside = new(0);

    public bool Contains(int node) => node < _inside.Length && _inside[node];

    public bool IsEnteredBy(int from, int to) => Contains(to) && !Contains(from);

    public void Add(IEnumerable<int> nodes)
    {
        foreach (var node in nodes)
        {
            _inside.Length = node < _inside.Length ? _inside.Length : Math.Max(node + 1, 2 * _inside.Length);
            _inside[node] = true;
        }
    }
}

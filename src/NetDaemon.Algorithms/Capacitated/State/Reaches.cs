namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>
/// How many links lie between a node and the farthest one of its subtree. One walk answers for all nodes of the
/// subtree, until the forest changes.
/// </summary>
internal sealed class Reaches(Forest forest)
{
    private readonly List<int> _subtree = [];

    // The two longest ways down by different children, and the longest that starts upwards.
    private (int Down, int SecondDown, int Up)[] _ways = [];
    private (int Top, long Version) _measured = (-1, 0);

    public void Grow(int nodeLimit) => Arrays.Grow(ref _ways, nodeLimit);

    public int From(int node, int top)
    {
        if (_measured != (top, forest.Version))
        {
            _measured = (top, forest.Version);
            Measure(top);
        }

        return Math.Max(_ways[node].Down, _ways[node].Up);
    }

    private void Measure(int top)
    {
        foreach (var node in forest.Subtree(top, _subtree))
        {
            _ways[node] = default;
        }

        for (var index = _subtree.Count - 1; index > 0; index--)
        {
            ref var above = ref _ways[forest.ParentOf(_subtree[index])];
            var down = _ways[_subtree[index]].Down + 1;
            above = (Math.Max(above.Down, down), Math.Max(above.SecondDown, Math.Min(above.Down, down)), 0);
        }

        for (var index = 1; index < _subtree.Count; index++)
        {
            ref var ways = ref _ways[_subtree[index]];
            var above = _ways[forest.ParentOf(_subtree[index])];
            ways.Up = 1 + Math.Max(above.Up, above.Down == ways.Down + 1 ? above.SecondDown : above.Down);
        }
    }
}

using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Healing;

/// <summary>
/// Of some nodes that could go home, keeps those that can while the others stay: each must then have a way to a root
/// with no loop, over nodes and links that are steady.
/// </summary>
internal sealed class WaysHome(
    OrderedDictionary<int, SlotPlacement> homes, TreePlacements placements, Func<int, SlotPlacement, bool> isSteady)
{
    private readonly HashSet<int> _staying = [];
    private readonly HashSet<int> _rooted = [];
    private readonly HashSet<int> _onPath = [];
    private readonly Stack<int> _path = [];

    public OrderedDictionary<int, SlotPlacement> Open()
    {
        foreach (var node in homes.Keys.Where(node => !_rooted.Contains(node) && !_staying.Contains(node)))
        {
            Push(node);
            while (_path.Count > 0)
            {
                Step();
            }
        }

        return new(homes.Where(home => !_staying.Contains(home.Key)));
    }

    private bool GoesHome(int node) => homes.ContainsKey(node) && !_staying.Contains(node);

    private void Step()
    {
        var node = _path.Peek();
        var placement = GoesHome(node) ? homes[node] : placements[node];
        if (!placement.IsAttached || !isSteady(node, placement) || _onPath.Contains(placement.Parent))
        {
            HoldBackNearest();
        }
        else if (placement.HasParent && !_rooted.Contains(placement.Parent))
        {
            Push(placement.Parent);
        }
        else
        {
            _rooted.UnionWith(_path);
            ClearPath();
        }
    }

    /// <summary>The last node on the path that was to go home stays, and the walk goes on from there.</summary>
    private void HoldBackNearest()
    {
        while (!GoesHome(_path.Peek()))
        {
            _onPath.Remove(_path.Pop());
        }

        _staying.Add(_path.Peek());
        if (_path.Count == 1)
        {
            ClearPath();
        }
    }

    private void Push(int node)
    {
        _path.Push(node);
        _onPath.Add(node);
    }

    private void ClearPath()
    {
        while (_path.TryPop(out var node))
        {
            _onPath.Remove(node);
        }
    }
}

using NetDaemon.Engine.Topologies;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// The order in which placements are safe to install: by depth in the new tree, and detachments last.
/// </summary>
internal static class InstallOrder
{
    public static int[] Sort(int[] nodes, Seating seats, Topology topology)
    {
        if (nodes.Length < 2)
        {
            return nodes;
        }

        // A lone attachment needs no depth, which may be a long walk.
        var depths = nodes.Count(node => seats[node].IsAttached) > 1 ? new Dictionary<int, int>(nodes.Length) : null;
        var path = new Stack<int>();
        var keys = Array.ConvertAll(nodes, node => new Key(
            !seats[node].IsAttached ? int.MaxValue : depths is null ? 0 : DepthOf(node, seats, depths, path),
            topology.Nodes[node].Exists ? topology.Nodes[node].Order : topology.Nodes.Changed[node].Order));
        keys.AsSpan().Sort(nodes.AsSpan());
        return nodes;
    }

    /// <summary>Counts the root as 1, and remembers the depths that it passes.</summary>
    /// <param name="path">Empty; room to work in.</param>
    public static int DepthOf(int node, Seating seats, Dictionary<int, int> depths, Stack<int> path)
    {
        var depth = 0;
        for (; node >= 0 && !depths.TryGetValue(node, out depth); node = seats[node].Parent)
        {
            path.Push(node);
        }

        while (path.TryPop(out node))
        {
            depths[node] = ++depth;
        }

        return depth;
    }

    private readonly record struct Key(int Depth, long Order) : IComparable<Key>
    {
        public int CompareTo(Key other) =>
            Depth != other.Depth ? Depth.CompareTo(other.Depth) : Order.CompareTo(other.Order);
    }
}

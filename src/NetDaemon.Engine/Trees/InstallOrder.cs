using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// The order in which placements are safe to install: by depth in the new tree, and detachments last.
/// </summary>
internal static class InstallOrder
{
    // For so few nodes, remembering depths costs more than it spares.
    private const int Few = 8;

    public static int[] Sort(int[] nodes, TreePlacements placements, Topology topology)
    {
        if (nodes.Length < 2)
        {
            return nodes;
        }

        var attached = 0;
        foreach (var node in nodes)
        {
            attached += placements[node].IsAttached ? 1 : 0;
        }

        // A lone attachment needs no depth, which may be a long walk.
        var depths = attached > Few ? new Depths(attached, placements, topology) : null;
        var keys = nodes.Length <= Few ? stackalloc Key[nodes.Length] : new Key[nodes.Length];
        for (var index = 0; index < nodes.Length; index++)
        {
            var node = nodes[index];
            var depth = !placements[node].IsAttached ? int.MaxValue
                : attached == 1 ? 0
                : depths?.Of(node) ?? Walk(node, placements);
            keys[index] = new Key(
                depth,
                topology.Nodes[node].Exists ? topology.Nodes[node].Order : topology.Nodes.Changed[node].Order);
        }

        keys.Sort(nodes.AsSpan());
        return nodes;
    }

    /// <summary>Counts the root as 1, and remembers the depths that it passes.</summary>
    /// <param name="path">Empty; room to work in.</param>
    public static int DepthOf(int node, TreePlacements placements, Dictionary<int, int> depths, Stack<int> path)
    {
        var depth = 0;
        for (; node >= 0 && !depths.TryGetValue(node, out depth); node = placements[node].Parent)
        {
            path.Push(node);
        }

        while (path.TryPop(out node))
        {
            depths[node] = ++depth;
        }

        return depth;
    }

    private static int Walk(int node, TreePlacements placements)
    {
        var depth = 0;
        for (; node >= 0; node = placements[node].Parent)
        {
            depth++;
        }

        return depth;
    }

    /// <summary>Remembers depths: by slot where a good part of the network is asked about.</summary>
    private sealed class Depths(int wanted, TreePlacements placements, Topology topology)
    {
        private readonly int[]? _bySlot =
            wanted > topology.Nodes.SlotCount / 16 ? new int[topology.Nodes.SlotCount] : null;
        private readonly Dictionary<int, int> _some = [];
        private readonly Stack<int> _path = new();

        public int Of(int node)
        {
            if (_bySlot is null)
            {
                return DepthOf(node, placements, _some, _path);
            }

            var depth = 0;
            for (; node >= 0 && (depth = _bySlot[node]) == 0; node = placements[node].Parent)
            {
                _path.Push(node);
            }

            while (_path.TryPop(out node))
            {
                _bySlot[node] = ++depth;
            }

            return depth;
        }
    }

    private readonly record struct Key(int Depth, long Order) : IComparable<Key>
    {
        public int CompareTo(Key other) =>
            Depth != other.Depth ? Depth.CompareTo(other.Depth) : Order.CompareTo(other.Order);
    }
}

using NetDaemon.Engine.Collections;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// The order in which placements are safe to install: by depth in the new tree, and detachments last.
/// </summary>
internal static class InstallOrder
{
    private const int MostOnStack = 512;

    // Up to this depth, walking to the root costs less than remembering the depths on the way.
    private const int Shallow = 24;

    public static int[] Sort(int[] nodes, TreePlacements placements, Topology topology)
    {
        if (nodes.Length < 2)
        {
            return nodes;
        }

        var keys = nodes.Length <= MostOnStack ? stackalloc Key[nodes.Length] : new Key[nodes.Length];
        var climbers = nodes.Length <= MostOnStack ? stackalloc Climber[nodes.Length] : new Climber[nodes.Length];
        var attached = 0;
        for (var index = 0; index < nodes.Length; index++)
        {
            var node = nodes[index];
            var order = topology.Nodes[node].Exists ? topology.Nodes[node].Order : topology.Nodes.Changed[node].Order;
            keys[index] = new Key(int.MaxValue, order);
            if (placements[node].IsAttached)
            {
                climbers[attached++] = new Climber(index, node);
            }
        }

        // A lone attachment needs no depth, which may be a long walk.
        if (attached == 1)
        {
            keys[climbers[0].Index].Depth = 0;
        }
        else
        {
            FindDepths(climbers[..attached], keys, placements, topology);
        }

        keys.Sort(nodes.AsSpan());
        return nodes;
    }

    /// <summary>Counts the root as 1, and remembers the depths that it passes.</summary>
    /// <param name="path">Empty; room to work in.</param>
    public static int DepthOf(int node, TreePlacements placements, NodeTable<int> depths, Stack<int> path)
    {
        var depth = 0;
        for (; node >= 0 && (depth = depths[node]) == 0; node = placements.UplinkOf(node).Parent)
        {
            path.Push(node);
        }

        while (path.TryPop(out node))
        {
            depths[node] = ++depth;
        }

        return depth;
    }

    /// <summary>All climb in step, so that their misses of the processor's cache overlap.</summary>
    private static void FindDepths(Span<Climber> climbers, Span<Key> keys, TreePlacements placements, Topology topology)
    {
        var (climbed, mostSteps) = (0, climbers.Length <= MostOnStack ? Shallow : 0);
        for (; climbers.Length > 0 && (climbed < mostSteps || climbers.Length <= 8); climbed++)
        {
            var left = 0;
            foreach (var (index, at) in climbers)
            {
                keys[index].Depth = climbed + 1;
                climbers[left] = new Climber(index, placements[at].Parent);
                left += climbers[left].At >= 0 ? 1 : 0;
            }

            climbers = climbers[..left];
        }

        if (climbers.Length > 0)
        {
            var (depths, path) = (new NodeTable<int>(topology.Nodes.SlotCount), new Stack<int>());
            foreach (var (index, at) in climbers)
            {
                keys[index].Depth = climbed + DepthOf(at, placements, depths, path);
            }

            depths.Clear();
        }
    }

    private readonly record struct Climber(int Index, int At);

    private record struct Key(int Depth, long Order) : IComparable<Key>
    {
        public int CompareTo(Key other) =>
            Depth != other.Depth ? Depth.CompareTo(other.Depth) : Order.CompareTo(other.Order);
    }
}

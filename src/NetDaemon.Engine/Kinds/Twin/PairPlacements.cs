using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Twin;

/// <summary>Writes and reads the placements of a pair's trees as wholes.</summary>
internal static class PairPlacements
{
    /// <summary>Attaches just these nodes, lets the other members wait, and books the room.</summary>
    /// <param name="reasonOf">Why a member that is up waits.</param>
    public static void Replace(
        Tree tree, IDictionary<int, SlotPlacement> attached, Topology topology, Func<int, UnattachedReason> reasonOf)
    {
        var (source, receivers) = (tree.Definition.Source, tree.Definition[Role.Receivers]);
        var placements = tree.Placements;
        int[] nodes = [.. placements.All().Select(held => held.Node), .. attached.Keys, .. receivers.InOrder, source];
        foreach (var node in nodes)
        {
            placements[node] = attached.TryGetValue(node, out var placement) ? placement
                : node != source && !receivers.Contains(node) ? default
                : SlotPlacement.Waiting(topology.Nodes[node].IsUp ? reasonOf(node) : UnattachedReason.NodeDown);
        }

        tree.Room?.Book();
    }

    public static double Sum(Tree tree, string weight, Topology topology)
    {
        var sum = new ExactSum();
        foreach (var (_, placement) in tree.Placements.All().Where(held => held.Placement.HasParent))
        {
            sum.Add(topology.Links[placement.Link].Weight(weight));
        }

        return sum.Value;
    }
}

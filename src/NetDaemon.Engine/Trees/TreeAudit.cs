using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Topologies;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// Holds a tree that was read from a disk to the promises Valid and Within capacity, without asking its keeper. Linear
/// in the tree's size.
/// </summary>
internal sealed class TreeAudit(Tree tree, Topology topology)
{
    private readonly TreeSpec _spec = tree.Definition.Spec;

    /// <summary>What is wrong with the first tree that is not valid, or null.</summary>
    public static string? FirstFault(NetworkState state)
    {
        foreach (var tree in state.Trees)
        {
            if (new TreeAudit(tree, state.Topology).FirstFault() is { } fault)
            {
                return $"tree {tree.Name} is not valid at revision {state.Revision}: {fault}";
            }
        }

        return null;
    }

    private string? FirstFault()
    {
        var (children, roots) = (new Dictionary<int, int>(), 0);
        foreach (var (node, seat) in tree.Seats.All())
        {
            if (!topology.Nodes[node].Exists)
            {
                return "it holds a node that has left";
            }

            if (seat.IsAttached && FaultOf(node, seat) is { } fault)
            {
                return $"{Show(node)} {fault}";
            }

            roots += seat.IsAttached && !seat.HasParent ? 1 : 0;
            if (seat.HasParent)
            {
                children[seat.Parent] = children.GetValueOrDefault(seat.Parent) + 1;
            }
        }

        var isSpanning = _spec.Capacitated is not null;
        return isSpanning && tree.Seats.Attached + tree.Seats.Waiting < topology.NodeCount ? "it lacks a node"
            : !isSpanning && roots > 1 ? $"it has {roots} roots"
            : FaultOfShape(children);
    }

    private string? FaultOf(int node, Seat seat) =>
        !topology.Nodes[node].IsUp ? "is attached, and down"
        : !seat.HasParent ? MayBeRoot(node) ? null : "has no parent, and is no root"
        : !tree.Seats[seat.Parent].IsAttached ? "has a parent that is not attached"
        : !IsUsable(node, seat) ? "hangs from a link that it cannot use"
        : null;

    private bool MayBeRoot(int node) =>
        _spec.Eccentricity is not null || node == tree.Definition.Source || tree.Definition[Role.Roots].Contains(node);

    private bool IsUsable(int node, Seat seat)
    {
        if (seat.Link < 0)
        {
            return _spec.Capacitated is not null && topology.HasImplicitLink(node, seat.Parent);
        }

        var link = topology.Links[seat.Link];
        return link.IsUp && link.Passes(_spec.Filter) && link.Joins(node, seat.Parent)
            && (!link.Directed || (_spec.Bottleneck is not null && link.B == node));
    }

    /// <summary>Takes leaves off and hands their loads up. What is left lies on a loop.</summary>
    private string? FaultOfShape(Dictionary<int, int> children)
    {
        var loads = new Dictionary<int, Int128>();
        var leaves = new Stack<int>(
            tree.Seats.All().Where(held => held.Seat.HasParent && !children.ContainsKey(held.Node))
                .Select(held => held.Node));
        while (leaves.TryPop(out var node))
        {
            var (seat, load) = (tree.Seats[node], loads.GetValueOrDefault(node) + topology.Nodes[node].Demand);
            if (load > CapacityAbove(seat))
            {
                return $"{Show(node)} carries {Millionths.ToDouble(load)}, which is over the capacity";
            }

            loads[seat.Parent] = loads.GetValueOrDefault(seat.Parent) + load;
            if (--children[seat.Parent] == 0 && tree.Seats[seat.Parent].HasParent)
            {
                leaves.Push(seat.Parent);
            }
        }

        return children.Where(left => left.Value > 0).Select(left => $"{Show(left.Key)} is on a loop").FirstOrDefault();
    }

    private Int128 CapacityAbove(Seat seat) => _spec.Capacitated is not { } settings
        ? Millionths.Unlimited
        : Millionths.FromCapacity(
            settings.RespectLinkCapacity && seat.Link >= 0
                ? Math.Min(settings.Capacity, topology.Links[seat.Link].Capacity)
                : settings.Capacity);

    private string Show(int node) => $"node {RejectedException.Show(topology.Nodes[node].Id)}";
}

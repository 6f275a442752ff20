using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// Checks a tree that was read from a disk, without asking its keeper: first its shape, by its traits, and then the
/// rules of its kind. Linear in the tree's size.
/// </summary>
internal sealed class TreeAudit(Tree tree, ITreeKind kind, Topology topology)
{
    private readonly TreeTraits _traits = tree.Definition.Traits;

    /// <summary>What is wrong with the tree, or null.</summary>
    public string? FirstFault()
    {
        var (children, roots) = (new Dictionary<int, int>(), 0);
        foreach (var (node, placement) in tree.Placements.All())
        {
            if (!topology.Nodes[node].Exists)
            {
                return "it holds a node that has left";
            }

            if (placement.IsAttached && FaultOf(node, placement) is { } fault)
            {
                return $"{Show(node)} {fault}";
            }

            roots += placement.IsAttached && !placement.HasParent ? 1 : 0;
            if (placement.HasParent)
            {
                children[placement.Parent] = children.GetValueOrDefault(placement.Parent) + 1;
            }
        }

        var placed = tree.Placements.Attached + tree.Placements.Waiting;
        return tree.Definition.SpansAll && placed < topology.NodeCount ? "it lacks a node"
            : _traits.Roots is null && roots > 1 ? $"it has {roots} roots"
            : FaultOfShape(children);
    }

    private string? FaultOf(int node, SlotPlacement placement) =>
        !topology.Nodes[node].IsUp ? "is attached, and down"
        : !placement.HasParent ? MayBeRoot(node) ? null : "has no parent, and is no root"
        : !tree.Placements[placement.Parent].IsAttached ? "has a parent that is not attached"
        : !IsUsable(node, placement) ? "hangs from a link that it cannot use"
        : null;

    private bool MayBeRoot(int node) =>
        _traits.Traffic == Traffic.Both || node == tree.Definition.Source || tree.Definition[Role.Roots].Contains(node);

    private bool IsUsable(int node, SlotPlacement placement)
    {
        if (placement.Link < 0)
        {
            return _traits.UsesImplicitLinks && topology.HasImplicitLink(node, placement.Parent);
        }

        var link = topology.Links[placement.Link];
        return link.IsUp && link.Passes(tree.Definition.Spec.Filter) && link.Joins(node, placement.Parent)
            && (!link.Directed || (_traits.UsesDirectedLinks && link.B == node));
    }

    /// <summary>Takes leaves off until none is left. Any node that still has a child then lies on a loop.</summary>
    private string? FaultOfShape(Dictionary<int, int> children)
    {
        List<int> leavesFirst = [];
        var leaves = new Stack<int>(
            tree.Placements.All().Where(held => held.Placement.HasParent && !children.ContainsKey(held.Node))
                .Select(held => held.Node));
        while (leaves.TryPop(out var node))
        {
            leavesFirst.Add(node);
            var parent = tree.Placements[node].Parent;
            if (--children[parent] == 0 && tree.Placements[parent].HasParent)
            {
                leaves.Push(parent);
            }
        }

        return children.Where(left => left.Value > 0).Select(left => $"{Show(left.Key)} is on a loop").FirstOrDefault()
            ?? (kind.FirstViolation(tree, topology, leavesFirst) is var (at, cause) ? $"{Show(at)} {cause}" : null);
    }

    private string Show(int node) => $"node {RejectedException.Show(topology.Nodes[node].Id)}";
}

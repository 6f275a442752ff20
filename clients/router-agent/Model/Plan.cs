using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Agent.Model;

/// <summary>All that one router has to hold at one revision.</summary>
/// <param name="UnknownTrees">The trees that the router is attached to, and whose kind this release lacks.</param>
internal sealed record Plan(ulong Revision, IReadOnlyList<TreePlan> Trees, IReadOnlyList<string> UnknownTrees)
{
    public static Plan Of(ulong revision, IEnumerable<MirroredTree> trees, string node)
    {
        var byIsKnown = trees.Where(tree => tree.Placements.GetValueOrDefault(node)?.State == PlacementState.Attached)
            .OrderBy(tree => tree.Spec.Name, StringComparer.Ordinal)
            .ToLookup(tree => TreeTraits.Find(tree.Spec.KindCase) is not null);
        return new Plan(
            revision,
            [.. byIsKnown[true].Select(tree => TreePlan.Of(tree, node))],
            [.. byIsKnown[false].Select(tree => tree.Spec.Name)]);
    }
}

/// <param name="Link">Empty where it is implicit.</param>
internal sealed record Hop(string Node, string Link);

/// <summary>A router's part in one tree that it is attached to.</summary>
/// <param name="Parent">Null at a root.</param>
/// <param name="Source">Its hosts may send into a multicast tree.</param>
/// <param name="Receiver">Its hosts get a multicast tree's packets.</param>
internal sealed record TreePlan(
    string Tree, Traffic Traffic, Hop? Parent, IReadOnlyList<Hop> Children, bool Source, bool Receiver)
{
    public static TreePlan Of(MirroredTree tree, string node)
    {
        var (spec, traits, own) = (tree.Spec, TreeTraits.Of(tree.Spec), tree.Placements[node]);
        var parent = own.Parent == "" ? null : new Hop(own.Parent, own.Link);
        var children = tree.Placements.Values.Where(placement => placement.Parent == node)
            .Select(child => new Hop(child.Node, child.Link)).OrderBy(hop => hop.Node, StringComparer.Ordinal);
        return new TreePlan(
            spec.Name,
            traits.Traffic,
            parent,
            [.. children],
            Source: traits.Traffic == Traffic.Down ? parent is null : Holds(Role.Sources),
            Receiver: traits.Traffic != Traffic.Up && (traits.SpansAll(spec) || Holds(Role.Receivers)));

        bool Holds(Role role) => role.ListIn(spec)?.Contains(node) == true;
    }
}

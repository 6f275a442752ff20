using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Agent;

/// <summary>All that one router has to hold at one revision.</summary>
internal sealed record Plan(ulong Revision, IReadOnlyList<TreePlan> Trees)
{
    public static Plan Of(Mirror mirror, string node) => new(
        mirror.Cursor!.Revision,
        [
            .. mirror.Trees.Values.Select(tree => TreePlan.Of(tree, node)).OfType<TreePlan>()
                .OrderBy(tree => tree.Tree, StringComparer.Ordinal),
        ]);
}

internal enum Traffic
{
    /// <summary>Towards the root: a capacitated tree.</summary>
    Up,

    /// <summary>From the root to the receivers: a bottleneck or farthest tree.</summary>
    Down,

    /// <summary>From any source to the receivers: an eccentricity tree.</summary>
    Both,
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
    public static TreePlan? Of(MirroredTree tree, string node)
    {
        if (tree.Placements.GetValueOrDefault(node) is not { State: PlacementState.Attached } own)
        {
            return null;
        }

        var (spec, parent) = (tree.Spec, own.Parent == "" ? null : new Hop(own.Parent, own.Link));
        var traffic =
            spec.Capacitated is not null ? Traffic.Up : spec.Eccentricity is not null ? Traffic.Both : Traffic.Down;
        var children = tree.Placements.Values.Where(placement => placement.Parent == node)
            .Select(child => new Hop(child.Node, child.Link)).OrderBy(hop => hop.Node, StringComparer.Ordinal);
        return new TreePlan(
            spec.Name,
            traffic,
            parent,
            [.. children],
            Source: traffic == Traffic.Down ? parent is null : Holds(Role.Sources),
            Receiver: spec.Bottleneck?.SpanAll == true || Holds(Role.Receivers));

        bool Holds(Role role) => role.ListIn(spec)?.Contains(node) == true;
    }
}

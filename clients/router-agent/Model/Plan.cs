using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Agent.Model;

/// <summary>All that one router has to hold. The collections are the caller's, and change after the call.</summary>
/// <param name="Trees">Its part in each tree at the revision.</param>
/// <param name="Flows">What to forward now, by tree. It differs from the trees only during a planned move.</param>
internal sealed record Plan(
    ulong Revision, RouterConfig Config, IEnumerable<TreePlan> Trees, IReadOnlyDictionary<string, Flow> Flows);

/// <param name="Link">Empty where it is implicit.</param>
internal sealed record Hop(string Node, string Link)
{
    // A repair looks up every tree's flow by its hops, so the texts are hashed only once.
    private readonly int _hash = HashCode.Combine(Node, Link);

    public override int GetHashCode() => _hash;
}

/// <summary>A router's part in one tree that it is attached to.</summary>
/// <param name="Parent">Null at a root.</param>
/// <param name="Source">Its hosts may send into a multicast tree.</param>
/// <param name="Receiver">Its hosts get a multicast tree's packets.</param>
internal sealed record TreePlan(string Tree, Traffic Traffic, Hop? Parent, Hop[] Children, bool Source, bool Receiver)
{
    public static TreePlan Of(MirroredTree tree, TreeTraits traits, Placement own)
    {
        var parent = own.Parent == "" ? null : new Hop(own.Parent, own.Link);
        List<Hop> children = [];
        foreach (var placement in tree.Placements.Values)
        {
            if (placement.Parent == own.Node)
            {
                children.Add(new Hop(placement.Node, placement.Link));
            }
        }

        children.Sort(static (one, other) => string.CompareOrdinal(one.Node, other.Node));
        return new TreePlan(
            tree.Spec.Name,
            traits.Traffic,
            parent,
            [.. children],
            Source: traits.Traffic == Traffic.Down ? parent is null : Holds(Role.Sources),
            Receiver: traits.Traffic != Traffic.Up && (traits.SpansAll(tree.Spec) || Holds(Role.Receivers)));

        bool Holds(Role role) => role.ListIn(tree.Spec)?.Contains(own.Node) == true;
    }
}

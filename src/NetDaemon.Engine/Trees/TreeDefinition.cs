using System.Collections.Immutable;
using Google.Protobuf;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>A tree's spec as it stands, with its nodes as slots. Immutable.</summary>
internal sealed class TreeDefinition
{
    private readonly ImmutableArray<Members> _lists;

    private TreeDefinition(TreeSpec spec, int source, ImmutableArray<Members> lists, string? partner = null)
    {
        (Spec, Source, _lists, Partner) = (spec, source, lists, partner);

        // Release 0.2.0 may have stored a bandwidth, without knowing it, in a kind that has none.
        Bandwidth = Traits.Reserves
            ? (Int128)Math.Round(spec.Bandwidth * Millionths.One, MidpointRounding.AwayFromZero)
            : 0;
    }

    /// <summary>With its lists empty: those are read by <see cref="Role"/>.</summary>
    public TreeSpec Spec { get; }

    /// <summary>The one source of the kinds that have exactly one, else -1.</summary>
    public int Source { get; }

    /// <summary>The other tree of its pair, or null.</summary>
    public string? Partner { get; }

    /// <summary>Whether it inherits from its partner.</summary>
    public bool IsSecond => Partner is not null && Traits.First is not null;

    public TreeTraits Traits => TreeTraits.Of(Spec);

    /// <summary>What it reserves on each of its links, in <see cref="Millionths"/>.</summary>
    public Int128 Bandwidth { get; }

    public uint Priority => Spec.Priority;

    /// <summary>Whether the tree serves every node of its network.</summary>
    public bool SpansAll => Traits.SpansAll(Spec);

    public bool Reverts => Spec.Upkeep is { Revert: true };

    public bool Improves => Spec.Upkeep is { MovesPerMinute: > 0 };

    public Members this[Role role] => _lists[role.Index];

    public static TreeDefinition Of(string field, TreeSpec spec, Topology topology)
    {
        var traits = Require.Kind(field, spec);
        field = $"{field}.{traits.Field}";
        var source = traits.Source?.Invoke(spec) is { } id ? Require.Node($"{field}.source", id, topology) : -1;
        var lists = Role.All.Select(role => role.ListIn(spec) switch
        {
            null => Members.None,
            [] when role.IsRequired =>
                throw RejectedException.Invalid($"{field}.{role.Name}", null, "needs at least one node"),
            var ids => Members.None.With(ids.Select(member => Require.Node($"{field}.{role.Name}", member, topology))),
        });
        return new TreeDefinition(Role.WithoutLists(spec), source, [.. lists]);
    }

    public TreeDefinition With(Role role, Members members) =>
        members == this[role] ? this : new(Spec, Source, _lists.SetItem(role.Index, members), Partner);

    /// <param name="settings">Of the same name, kind and source, with its lists empty.</param>
    /// <remarks>The bytes are compared, since Equals takes a field set to zero for one that is not set.</remarks>
    public TreeDefinition With(TreeSpec settings) =>
        settings.ToByteString() == Spec.ToByteString() ? this : new(settings, Source, _lists, Partner);

    public TreeDefinition WithPartner(string? partner) => new(Spec, Source, _lists, partner);

    /// <summary>The definition of a second tree, which has this one's source and lists.</summary>
    public TreeDefinition ForSecond(TreeSpec settings) => new(settings, Source, _lists, Spec.Name);

    public TreeSpec ToSpec(Topology topology)
    {
        var spec = Spec.Clone();
        foreach (var role in Role.All)
        {
            role.ListIn(spec)?.Add(this[role].InOrder.Select(node => topology.Nodes[node].Id));
        }

        return spec;
    }

    /// <summary>How the lists differ from an earlier definition's, or null where they hold the same nodes.</summary>
    public Membership? Since(TreeDefinition earlier, Topology topology)
    {
        if (earlier == this)
        {
            return null;
        }

        var change = new Membership { Tree = Spec.Name };
        foreach (var role in Role.All)
        {
            role.Added(change).Add(this[role].Except(earlier[role]).Select(node => topology.Nodes[node].Id));
            role.Removed(change).Add(earlier[role].Except(this[role]).Select(node => topology.Nodes[node].Id));
        }

        return Role.All.Any(role => role.Added(change).Count + role.Removed(change).Count > 0) ? change : null;
    }
}

using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Transactions.Events;

/// <summary>What the events on trees mean for a pair, whose second tree inherits from the first.</summary>
internal static class PairEvents
{
    /// <summary>Rejects a new second tree that sets what it inherits, or whose first tree cannot have it.</summary>
    public static void RequireNew(string field, TreeSpec spec, TreeSet trees)
    {
        var traits = TreeTraits.Of(spec);
        var (name, own) = (traits.First!(spec), $"{field}.{traits.Field}");
        Require.NoTolerance(field, spec);
        var inherited = spec switch
        {
            _ when spec.Filter?.CalculateSize() > 0 => $"{field}.filter",
            _ when spec.Upkeep?.CalculateSize() > 0 => $"{field}.upkeep",
            { Bandwidth: not 0 } => $"{field}.bandwidth",
            { Priority: not 0 } => $"{field}.priority",
            _ when traits.Source!(spec).Length > 0 => $"{own}.source",
            _ when traits.Receivers!(spec).Count > 0 => $"{own}.receivers",
            _ when traits.Weight!(spec).Length > 0 => $"{own}.weight",
            _ => null,
        };
        if (inherited is not null)
        {
            throw Invalid(inherited, null, $"must not be set, since a {traits.Name} has that of its first tree");
        }

        var first = trees.Require($"{own}.of", name).Definition;
        var kinds = TreeTraits.NamesOf(each => each.MayBeFirst is not null, "or");
        var obstacle = first.Traits.MayBeFirst is not { } mayBeFirst ? $"is not a {kinds} tree"
            : !mayBeFirst(first.Spec) ? "has a max_delay"
            : first.Partner is { } partner ? $"has the {traits.Name} {Show(partner)} already"
            : null;
        if (obstacle is not null)
        {
            throw Because(StatusCode.FailedPrecondition, $"{own}.of", name, obstacle);
        }
    }

    /// <summary>Adds a second tree, whose keeper comes when the pair first reacts.</summary>
    public static void Add(TreeSpec spec, TreeSet trees)
    {
        var first = trees.Require("create_tree", TreeTraits.Of(spec).First!(spec));
        trees.Redefine(first, first.Definition.WithPartner(spec.Name));
        trees.Add(new Tree(first.Definition.ForSecond(Inherited(spec, first.Definition))));
    }

    /// <summary>Gives a tree that an event may change, which the second of a pair is not.</summary>
    public static Tree RequireChangeable(string field, string name, TreeSet trees)
    {
        var tree = trees.Require(field, name);
        return tree.Definition is { IsSecond: true, Partner: { } first }
            ? throw Because(StatusCode.FailedPrecondition, field, name,
                $"is the {tree.Definition.Traits.Name} of tree {Show(first)}, and changes only with that")
            : tree;
    }

    /// <summary>Redefines a tree, and with it the one that inherits from it.</summary>
    public static void Redefine(Tree tree, TreeDefinition definition, TreeSet trees)
    {
        if (definition != tree.Definition && definition.Partner is { } name && trees.Find(name) is { } second)
        {
            if (!definition.Traits.MayBeFirst!(definition.Spec))
            {
                var field = $"update_tree.spec.{definition.Traits.Field}.max_delay";
                throw Because(StatusCode.FailedPrecondition, field, null,
                    $"cannot be set while {Show(name)} is the {second.Definition.Traits.Name} of {Show(tree.Name)}");
            }

            var (held, inherited) = (second.Definition.Spec, Inherited(second.Definition.Spec, definition));
            var isSame = inherited.ToByteString() == held.ToByteString();
            trees.Redefine(second, definition.ForSecond(isSame ? held : inherited));
        }

        trees.Redefine(tree, definition);
    }

    /// <summary>A second tree goes with its first, and a first one stays without its second.</summary>
    public static void Remove(Tree tree, TreeSet trees)
    {
        trees.Remove(tree);
        if (tree.Definition.Partner is { } name && trees.Find(name) is { } partner)
        {
            if (tree.Definition.IsSecond)
            {
                trees.Redefine(partner, partner.Definition.WithPartner(null));
            }
            else
            {
                trees.Remove(partner);
            }
        }
    }

    private static TreeSpec Inherited(TreeSpec own, TreeDefinition definition)
    {
        var (first, traits) = (definition.Spec, definition.Traits);
        var spec = TreeTraits.Of(own).SecondOf!(first.Name, traits.Source!(first), traits.Weight!(first));
        (spec.Name, spec.Filter, spec.Upkeep) = (own.Name, first.Filter, first.Upkeep);
        (spec.Bandwidth, spec.Priority) = (first.Bandwidth, first.Priority);
        return spec;
    }
}

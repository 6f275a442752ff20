using Grpc.Core;
using NetDaemon.Engine.Kinds;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Transactions.Events;

/// <summary>Checks the events that change which trees there are and whom they serve, and makes them.</summary>
internal static class TreeEvents
{
    public static void Create(string field, TreeSpec spec, Topology topology, TreeSet trees, Limits limits)
    {
        Require.Name($"{field}.name", spec.Name);
        var kind = TreeKinds.Of(Require.Kind(field, spec));
        TreeSettings.RequireCommon(field, spec);
        if (trees.Find(spec.Name) is not null)
        {
            throw Because(StatusCode.AlreadyExists, $"{field}.name", spec.Name, "a tree has this name already");
        }

        if (trees.Count >= limits.Trees)
        {
            throw Exhausted($"{field}.name", spec.Name, $"a network holds at most {limits.Trees} trees");
        }

        if (TreeTraits.Of(spec).First is not null)
        {
            PairEvents.RequireNew(field, spec, trees);
            PairEvents.Add(spec, trees);
            return;
        }

        var tree = new Tree(TreeDefinition.Of(field, spec, topology));
        TreeSettings.RequireOfKind(field, spec, before: null, topology);
        tree.Keeper = kind.Create(field, spec, tree, topology);
        trees.Add(tree);
    }

    /// <summary>The tree's keeper sees the new spec when it next reacts.</summary>
    public static void Update(UpdateTree update, Topology topology, TreeSet trees)
    {
        const string Field = "update_tree.spec";
        var tree = PairEvents.RequireChangeable($"{Field}.name", Require.Given(Field, update.Spec).Name, trees);
        var spec = TreeSettings.Updated(tree.Definition.Spec, update);
        TreeSettings.RequireCommon(Field, spec);
        TreeSettings.RequireOfKind(Field, spec, tree.Definition.Spec, topology);
        PairEvents.Redefine(tree, tree.Definition.With(spec), trees);
    }

    public static void Delete(TreeSelector selector, TreeSet trees) =>
        PairEvents.Remove(trees.Require("delete_tree.name", selector.Name), trees);

    public static void UpdateMembers(Membership change, Topology topology, TreeSet trees)
    {
        var tree = PairEvents.RequireChangeable("update_members.tree", change.Tree, trees);
        var definition = tree.Definition;
        foreach (var role in Role.All)
        {
            var (adding, removing) = (role.Added(change), role.Removed(change));
            if (adding.Count + removing.Count == 0)
            {
                continue;
            }

            var (addField, removeField) = ($"update_members.add_{role.Name}", $"update_members.remove_{role.Name}");
            if (role.ListIn(definition.Spec) is null)
            {
                throw Invalid(adding.Count > 0 ? addField : removeField, adding.Concat(removing).First(),
                    $"tree {Show(tree.Name)} has no list of {role.Name}");
            }

            if (adding.Intersect(removing).FirstOrDefault() is { } both)
            {
                throw Invalid(removeField, both, "is added and removed at once");
            }

            var members = definition[role]
                .With(adding.Select(id => Require.Node(addField, id, topology)))
                .Without(removing.Select(id => Require.Node(removeField, id, topology)));
            if (role.IsRequired && members.Count == 0)
            {
                throw Because(StatusCode.FailedPrecondition, removeField, removing[^1],
                    $"tree {Show(tree.Name)} would be left without {role.Name}");
            }

            definition = definition.With(role, members);
        }

        PairEvents.Redefine(tree, definition, trees);
    }

    public static void Leave(NodeSelector selector, Topology topology, TreeSet trees)
    {
        var node = Require.Node("leave.id", selector.Id, topology);
        foreach (var tree in trees)
        {
            var definition = tree.Definition;
            foreach (var role in Role.All)
            {
                var isLast = role.IsRequired && definition[role].Count == 1 && definition[role].Contains(node);
                if (isLast || definition.Source == node)
                {
                    var part = definition.Traits.Roots is null ? "source" : "root";
                    throw Because(StatusCode.FailedPrecondition, "leave.id", selector.Id,
                        $"it is the only {part} of tree {Show(tree.Name)}");
                }

                if (definition[role].Contains(node))
                {
                    definition = definition.With(role, definition[role].Without([node]));
                }
            }

            var spec = TreeKinds.Of(definition.Traits).WithoutNode(definition.Spec, selector.Id);
            trees.Redefine(tree, ReferenceEquals(spec, definition.Spec) ? definition : definition.With(spec));
        }

        topology.RemoveNode(node);
    }
}

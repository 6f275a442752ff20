using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Kinds.Capacitated;

/// <summary>Rejects constraints that make no sense, and the events that a tree's constraints cannot bear.</summary>
internal static class ConstraintChecks
{
    private const int LargestBytes = 256 * 1024;

    public static void RequireValues(string field, Constraints given)
    {
        if (given.CalculateSize() > LargestBytes)
        {
            throw Exhausted(field, null, $"is larger than {LargestBytes} bytes");
        }

        RequireLimit($"{field}.max_link_cost", given.MaxLinkCost);
        RequireLimit($"{field}.each_root.max_load", given.EachRoot?.MaxLoad ?? 0);
        foreach (var (root, limits) in given.ByRoot)
        {
            RequireLimit($"{field}.by_root[{Show(root)}].max_load", limits.MaxLoad);
        }
    }

    /// <summary>Checks the constraints of a new or updated tree against its network.</summary>
    /// <param name="field">Of the spec.</param>
    public static void RequireFit(string field, Tree tree, Topology topology)
    {
        if (tree.Definition.Spec.Capacitated.Constraints is not { } given)
        {
            return;
        }

        field = $"{field}.capacitated.constraints";
        var before = tree.PreviousDefinition?.Spec.Capacitated.Constraints;
        foreach (var root in given.ByRoot.Keys.Where(root => before?.ByRoot.ContainsKey(root) != true))
        {
            Require.Node($"{field}.by_root", root, topology);
        }

        var toPlace = given.NoCrossings && !topology.Network.Mesh ? topology.Nodes.InOrder() : [];
        if (toPlace.FirstOrDefault(node => !topology.Nodes[node].HasPosition, -1) is >= 0 and var node)
        {
            throw Invalid($"{field}.no_crossings", null,
                $"needs a position for every node, and {Show(topology.Nodes[node].Id)} has none");
        }

        foreach (var (index, pin) in given.Pinned.Index())
        {
            Require.Node($"{field}.pinned[{index}].a", pin.A, topology);
            Require.Node($"{field}.pinned[{index}].b", pin.B, topology);
        }

        RequireSoundPins(index => $"{field}.pinned[{index}]", tree, topology);
    }

    /// <summary>Checks the pins of a tree that has been given new roots.</summary>
    public static void RequireRootsApart(Tree tree, Topology topology)
    {
        var faults = ConstraintLimits.PinsOf(tree.Definition, topology).Select(pin => pin.Fault).OfType<string>();
        if (faults.FirstOrDefault() is { } fault)
        {
            throw Invalid("update_members.add_roots", null, fault);
        }
    }

    public static void RequirePosition(string field, string id, Tree tree, Topology topology)
    {
        if (tree.Definition.Spec.Capacitated.Constraints is { NoCrossings: true }
            && !topology.Nodes[topology.Nodes.Find(id)].HasPosition)
        {
            throw Invalid(field, null, $"is missing for {Show(id)}, and tree {Show(tree.Name)} has no_crossings");
        }
    }

    /// <summary>
    /// A rule that the pins had come to break before the request does not stand in the way of an update.
    /// </summary>
    private static void RequireSoundPins(Func<int, string> fieldOf, Tree tree, Topology topology)
    {
        var pins = ConstraintLimits.PinsOf(tree.Definition, topology).ToList();
        if (pins.FindIndex(pin => pin.Fault is not null) is >= 0 and var wrong)
        {
            throw Wrong(wrong, pins[wrong].Fault!);
        }

        var layout = LayoutOf(tree.Definition);
        var barred = layout.Faults.Count > 0 && tree.PreviousDefinition is { } before ? LayoutOf(before).Barred : [];
        foreach (var (a, b, rule) in layout.Faults.Where(fault => !barred.Contains(fault.B)))
        {
            throw Wrong(
                pins.FindIndex(pin => pin.Ends == (a, b) || pin.Ends == (b, a)),
                $"cannot be kept, since the pins alone break {RuleNames.Of(rule) ?? "a capacity"}");
        }

        PinLayout LayoutOf(TreeDefinition definition) => new(
            new TopologyView(tree, topology),
            CapacitatedRules.Of(definition, topology).Constraints,
            isInTree: (a, b) => HangsFrom(a, b) || HangsFrom(b, a),
            heightOf: _ => 0,
            countsUnusable: true);

        bool HangsFrom(int node, int parent) => tree.Placements[node] is { HasParent: true } at && at.Parent == parent;

        RejectedException Wrong(int index, string cause)
        {
            var pin = tree.Definition.Spec.Capacitated.Constraints.Pinned[index];
            return Invalid(fieldOf(index), null, $"the pin between {Show(pin.A)} and {Show(pin.B)} {cause}");
        }
    }

    private static void RequireLimit(string field, double value)
    {
        if (!(value >= 0))
        {
            throw Invalid(field, value, "must be 0 or more");
        }
    }
}

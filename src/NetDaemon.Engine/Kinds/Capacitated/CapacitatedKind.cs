using NetDaemon.Algorithms.Capacitated.Building;
using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Kinds.Capacitated;

internal sealed class CapacitatedKind : ICountingKind
{
    public void RequireSettings(string field, TreeSpec spec)
    {
        var settings = spec.Capacitated;
        if (!(settings.Capacity > 0))
        {
            throw Invalid($"{field}.capacitated.capacity", settings.Capacity, "must be more than 0");
        }

        Require.NoTolerance(field, spec);
        Require.Known($"{field}.capacitated.heuristic", settings.Heuristic);
        if (settings.Constraints is { } constraints)
        {
            ConstraintChecks.RequireValues($"{field}.capacitated.constraints", constraints);
        }
    }

    public TreeSpec WithoutNode(TreeSpec spec, string node)
    {
        if (spec.Capacitated.Constraints?.Pinned is not { Count: > 0 } pins || !pins.Any(Ends))
        {
            return spec;
        }

        var copy = spec.Clone();
        copy.Capacitated.Constraints.Pinned.Clear();
        copy.Capacitated.Constraints.Pinned.Add(pins.Where(pin => !Ends(pin)));
        return copy;

        bool Ends(NodePair pin) => pin.A == node || pin.B == node;
    }

    public ITreeKeeper Create(string field, TreeSpec spec, Tree tree, Topology topology)
    {
        var settings = spec.Capacitated;
        ConstraintChecks.RequireFit(field, tree, topology);
        var (network, rules) = (new TopologyView(tree, topology), CapacitatedRules.Of(tree.Definition, topology));
        var initial = settings.Initial.Count == 0
            ? null
            : new InitialTree($"{field}.capacitated.initial", topology, network, rules).Read(settings.Initial);
        return new CapacitatedKeeper(tree, topology, network, rules, initial);
    }

    public ITreeKeeper Resume(Tree tree, Topology topology, CancellationToken cancellation)
    {
        var live = StoredTree.Read(tree, topology, cancellation);
        return new CapacitatedKeeper(tree, topology, (TopologyView)live.Clusters.Network, live.Rules, live);
    }

    public string? ShortfallOf(Tree tree, Topology topology) =>
        CapacitatedRules.Of(tree.Definition, topology).Constraints is { Limits.Any: true } constraints
            ? Census.Of(new TopologyView(tree, topology), constraints, [.. topology.Nodes.InOrder()]).Shortfall
            : null;

    public (int Node, string Cause)? FirstViolation(Tree tree, Topology topology, List<int> leavesFirst)
    {
        var (network, loads) = (new TopologyView(tree, topology), new Dictionary<int, Int128>());
        var branches = leavesFirst.ConvertAll(node =>
        {
            var (placement, load) = (tree.Placements[node], loads.GetValueOrDefault(node) + network.DemandOf(node));
            loads[placement.Parent] = loads.GetValueOrDefault(placement.Parent) + load;
            return new Branch(node, network.UplinkOf(node, placement), load);
        });
        var constraints = CapacitatedRules.Of(tree.Definition, topology).Constraints;
        return constraints.FirstViolation(network, branches) is var (at, cause) ? (at, cause) : null;
    }
}

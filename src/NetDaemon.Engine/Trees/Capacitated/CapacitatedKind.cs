using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Topologies;
using NetDaemon.V1;
using static NetDaemon.Engine.RejectedException;

namespace NetDaemon.Engine.Trees.Capacitated;

internal sealed class CapacitatedKind : ITreeKind
{
    public ITreeKeeper Create(string field, TreeSpec spec, Tree tree, Topology topology, SharedWork shared)
    {
        var settings = spec.Capacitated;
        if (!(settings.Capacity > 0))
        {
            throw Invalid($"{field}.capacitated.capacity", settings.Capacity, "must be more than 0");
        }

        if (spec.Tolerance != 0)
        {
            throw Invalid($"{field}.tolerance", spec.Tolerance, "is for bottleneck, eccentricity and farthest trees");
        }

        Require.Known($"{field}.capacitated.heuristic", settings.Heuristic);
        var (network, rules) = (new TopologyView(tree, topology), RulesOf(settings));
        var initial = settings.Initial.Count == 0
            ? null
            : new InitialTree($"{field}.capacitated.initial", topology, network, rules).Read(settings.Initial);
        return new CapacitatedKeeper(tree, topology, network, rules, initial);
    }

    public ITreeKeeper Resume(Tree tree, Topology topology, SharedWork shared)
    {
        var (network, rules) = (new TopologyView(tree, topology), RulesOf(tree.Definition.Spec.Capacitated));
        var live = new LiveTree(network, rules);
        List<(int, Hop)> plan = new(tree.Seats.Attached);
        foreach (var (node, seat) in tree.Seats.All())
        {
            if (seat.IsWaiting)
            {
                live.Waiting.Add(node);
                continue;
            }

            live.Admit(node);
            if (seat.HasParent)
            {
                plan.Add((node, new Hop(seat.Parent, seat.Link, network.CostOf(node, seat.Parent, seat.Link)!.Value)));
            }
        }

        live.Install(plan);
        live.Clusters.Changed.Clear();
        return new CapacitatedKeeper(tree, topology, network, rules, live);
    }

    public static ConstraintSet ConstraintsOf(CapacitatedTree settings) =>
        new(Millionths.FromCapacity(settings.Capacity), settings.RespectLinkCapacity ? [new LinkCapacity()] : []);

    private static Rules RulesOf(CapacitatedTree settings) => new(
        ConstraintsOf(settings),
        settings.Heuristic switch
        {
            JoinHeuristic.Cod => JoinRule.ClosestOrDirect,
            JoinHeuristic.Bsa => JoinRule.BestSavings,
            _ => JoinRule.ClosestFeasibleOrDirect,
        });
}

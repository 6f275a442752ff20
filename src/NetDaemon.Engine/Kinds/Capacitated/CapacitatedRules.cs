using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Capacitated;

/// <summary>Turns a capacitated tree's settings into the rules that its algorithms follow.</summary>
internal static class CapacitatedRules
{
    public static Rules Of(CapacitatedTree settings) => new(
        ConstraintsOf(settings),
        settings.Heuristic switch
        {
            JoinHeuristic.Cod => JoinRule.ClosestOrDirect,
            JoinHeuristic.Bsa => JoinRule.BestSavings,
            _ => JoinRule.ClosestFeasibleOrDirect,
        });

    /// <summary>Whether two specs allow the same trees and place a node alike. Upkeep and the budget aside.</summary>
    public static bool AreAlike(TreeSpec one, TreeSpec other) => Equals(one.Filter, other.Filter)
        && new CapacitatedTree(one.Capacitated) { MoveBudget = other.Capacitated.MoveBudget }.Equals(other.Capacitated);

    private static ConstraintSet ConstraintsOf(CapacitatedTree settings) =>
        new(Millionths.FromCapacity(settings.Capacity), settings.RespectLinkCapacity ? [new LinkCapacity()] : []);
}

using Google.Protobuf;
using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;
using Limits = NetDaemon.Algorithms.Capacitated.State.Limits;

namespace NetDaemon.Engine.Kinds.Capacitated;

/// <summary>Turns a capacitated tree's settings into the rules that its algorithms follow.</summary>
internal static class CapacitatedRules
{
    public static Rules Of(TreeDefinition definition, Topology topology) => new(
        ConstraintsOf(definition.Spec.Capacitated, ConstraintLimits.Of(definition, topology)),
        definition.Spec.Capacitated.Heuristic switch
        {
            JoinHeuristic.Cod => JoinRule.ClosestOrDirect,
            JoinHeuristic.Bsa => JoinRule.BestSavings,
            _ => JoinRule.ClosestFeasibleOrDirect,
        });

    /// <summary>
    /// Whether two specs allow the same trees and place a node alike. Upkeep, the budget and pins aside.
    /// </summary>
    /// <remarks>The bytes are compared, since Equals takes a limit of zero for one that is not set.</remarks>
    public static bool AreAlike(TreeSpec one, TreeSpec other) =>
        Equals(one.Filter, other.Filter) && Essence(one.Capacitated) == Essence(other.Capacitated);

    private static ByteString Essence(CapacitatedTree settings)
    {
        var copy = new CapacitatedTree(settings) { MoveBudget = 0 };
        copy.Constraints?.Pinned.Clear();
        return copy.ToByteString();
    }

    private static ConstraintSet ConstraintsOf(CapacitatedTree settings, Limits limits) =>
        new(Millionths.FromCapacity(settings.Capacity), settings.RespectLinkCapacity ? [new LinkCapacity()] : [])
        {
            Limits = limits,
        };
}

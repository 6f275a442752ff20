using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>No declared link carries more than its own capacity.</summary>
internal sealed class LinkCapacity : Constraint
{
    public override bool LimitsLinks => true;

    public override Int128 LimitOf(INetworkView network, Hop hop) => network.CapacityOf(hop);

    public override Int128 SpareOver(Clusters clusters, Hop hop) =>
        Int128.Min(LimitOf(clusters.Network, hop), clusters.SpareOnLinksAbove(hop.To));

    // A link that is turned round carries all that did not hang below it.
    public override bool AllowsReversing(Clusters clusters, int top, int node) =>
        clusters.LoadOf(top) - clusters.LoadOf(node) <= LimitOf(clusters.Network, clusters.Forest.UplinkOf(node));

    public override bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember)
    {
        var gate = clusters.TopOf(toMember.To);
        return clusters.LoadOf(gate) + clusters.DemandOf(node) <= LimitOf(clusters.Network, toRoot)
            && clusters.LoadOf(gate) <= LimitOf(clusters.Network, toMember)
            && AllowsTurning(clusters, gate, toMember.To);
    }

    public override Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches) =>
        Violation.FirstOverload(branches, uplink => LimitOf(network, uplink));
}

using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>No link costs more than a limit.</summary>
internal sealed class MaxLinkCost(double most) : Constraint
{
    public override BlockedBy Name => BlockedBy.MaxLinkCost;

    public override bool AllowsLink(Clusters clusters, int node, Hop hop) => hop.Cost <= most;

    public override bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember) =>
        toMember.Cost <= most;

    public override Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches) =>
        Violation.First(branches, branch => branch.Uplink.Cost > most
            ? $"hangs from a link that costs {branch.Uplink.Cost}, which is over max_link_cost"
            : null);
}

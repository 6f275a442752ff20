using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>No cluster has more demand than the capacity.</summary>
internal sealed class ClusterCapacity(Int128 capacity) : Constraint
{
    public override Int128 SpareOver(Clusters clusters, Hop hop) =>
        clusters[hop.To] == NodeStatus.Root ? capacity : capacity - clusters.LoadOf(clusters.TopOf(hop.To));

    public override bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember) =>
        clusters.DemandOf(node) <= SpareOver(clusters, toMember);

    public override Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches) =>
        Violation.FirstOverload(branches, _ => capacity);
}

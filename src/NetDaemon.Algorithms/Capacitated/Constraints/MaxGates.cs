using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>No root has more children than its limit.</summary>
internal sealed class MaxGates(Limits limits) : Constraint
{
    public override BlockedBy Name => BlockedBy.MaxGates;

    public override bool AllowsShape(Clusters clusters, in Piece piece, Hop hop) =>
        clusters[hop.To] != NodeStatus.Root || clusters.Forest.ChildCountOf(hop.To) < limits.OfRoot(hop.To).MostGates;

    public override bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember) => true;

    public override Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches)
    {
        var gates = new Dictionary<int, int>();
        return Violation.First(branches.Where(branch => network.IsRoot(branch.Uplink.To)), gate =>
        {
            var root = gate.Uplink.To;
            return (gates[root] = gates.GetValueOrDefault(root) + 1) > limits.OfRoot(root).MostGates
                ? $"is gate number {gates[root]} of its root, which is over max_gates"
                : null;
        });
    }
}

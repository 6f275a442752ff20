using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>The clusters of a root together have no more demand than its limit.</summary>
internal sealed class MaxRootLoad(Limits limits) : Constraint
{
    public override BlockedBy Name => BlockedBy.MaxLoad;

    public override Int128 SpareOver(Clusters clusters, Hop hop) =>
        clusters.Tallies!.SpareOfRoot(clusters.RootOf(hop.To));

    public override bool AllowsAnywhere(Clusters clusters, in Piece piece) =>
        piece.Load <= clusters.Tallies!.MostRootSpare;

    public override bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember) =>
        clusters.RootOf(toMember.To) == toRoot.To
            || clusters.DemandOf(node) + clusters.LoadOf(clusters.TopOf(toMember.To)) <= SpareOver(clusters, toRoot);

    public override Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches)
    {
        var loads = new Dictionary<int, Int128>();
        return Violation.First(branches.Where(branch => network.IsRoot(branch.Uplink.To)), gate =>
        {
            var root = gate.Uplink.To;
            return (loads[root] = loads.GetValueOrDefault(root) + gate.Load) > limits.OfRoot(root).MostLoad
                ? $"brings its root's load to {Millionths.ToDouble(loads[root])}, which is over max_load"
                : null;
        });
    }
}

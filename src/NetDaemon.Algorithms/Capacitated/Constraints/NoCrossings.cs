using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>No two links cross. Those of fragments count too, so that a repair can keep each fragment whole.</summary>
internal sealed class NoCrossings : Constraint
{
    public override BlockedBy Name => BlockedBy.NoCrossings;

    public override bool AllowsLink(Clusters clusters, int node, Hop hop) =>
        clusters.Tallies!.Drawing!.FirstCrossing(node, hop.To) < 0;

    public override bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember) =>
        AllowsLink(clusters, node, toMember);

    public override Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches)
    {
        var drawing = new Drawing(network);
        return Violation.First(branches, branch =>
        {
            drawing.Draw(branch.Node, branch.Uplink.To);
            return drawing.FirstCrossing(branch.Node, branch.Uplink.To) >= 0
                ? "hangs from a link that crosses another, against no_crossings"
                : null;
        });
    }
}

using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>No node but a root has more children than a limit.</summary>
internal sealed class MaxChildren(int most) : Constraint
{
    public override BlockedBy Name => BlockedBy.MaxChildren;

    public override bool AllowsLink(Clusters clusters, int node, Hop hop) =>
        clusters[hop.To] == NodeStatus.Root || clusters.Forest.ChildCountOf(hop.To) < most;

    // Turning a subtree round gives its entry one more child, and no other node.
    public override bool AllowsAnywhere(Clusters clusters, in Piece piece) =>
        piece.Top < 0 || clusters.Forest.ChildCountOf(piece.Entry) + (piece.Entry == piece.Top ? 0 : 1) <= most;

    public override bool AllowsShape(Clusters clusters, in Piece piece, Hop hop) =>
        AllowsLink(clusters, piece.Entry, hop) && AllowsAnywhere(clusters, piece);

    public override bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember) =>
        AllowsLink(clusters, node, toMember);

    public override Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches)
    {
        var children = branches.CountBy(branch => branch.Uplink.To).ToDictionary();
        return Violation.First(branches, branch => children.GetValueOrDefault(branch.Node) > most
            ? $"has {children[branch.Node]} children, which is over max_children"
            : null);
    }
}

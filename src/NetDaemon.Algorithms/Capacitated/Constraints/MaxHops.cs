using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>No node is more links from its root than a limit.</summary>
internal sealed class MaxHops(int most) : Constraint
{
    public override BlockedBy Name => BlockedBy.MaxHops;

    public override bool AllowsAnywhere(Clusters clusters, in Piece piece) => Fits(clusters, piece, hopsAbove: 0);

    public override bool AllowsShape(Clusters clusters, in Piece piece, Hop hop) =>
        Fits(clusters, piece, clusters.Tallies!.HopsOf(hop.To));

    public override bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember) =>
        clusters.Tallies!.HopsOf(toMember.To) < most
            && 2 + clusters.Tallies.Reaches.From(toMember.To, clusters.TopOf(toMember.To)) <= most;

    public override Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches)
    {
        var hops = new Dictionary<int, int>();
        return Violation.First(branches.Reverse(), branch =>
            (hops[branch.Node] = hops.GetValueOrDefault(branch.Uplink.To) + 1) > most
                ? $"is {hops[branch.Node]} links from its root, which is over max_hops"
                : null);
    }

    private bool Fits(Clusters clusters, in Piece piece, int hopsAbove) => hopsAbove < most
        && (piece.Top < 0 || hopsAbove + clusters.Tallies!.Reaches.From(piece.Entry, piece.Top) < most);
}

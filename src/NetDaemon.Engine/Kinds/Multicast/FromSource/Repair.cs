using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Multicast.FromSource;

/// <summary>Cuts the links that fall short of a standard, grafts on every reachable member, and prunes.</summary>
internal sealed class Repair(Branches branches, Standard standard, bool joinByPathTree, CancellationToken cancellation)
{
    private TreePlacements Placements => branches.Placements;

    /// <param name="suspects">At least the nodes whose links fall short.</param>
    /// <param name="unsettled">At least the new members, the former ones, and those in reach again.</param>
    /// <param name="detach">Places a node that the tree does not hold.</param>
    public void Run(IEnumerable<int> suspects, int[] unsettled, Action<int> detach)
    {
        var cut = suspects.Where(FallsShort).ToHashSet();
        int[] stumps = [.. cut.Select(node => Placements[node].Parent), .. unsettled];
        branches.CutOff(cut);
        var grafting = new Grafting(branches, standard, cancellation);
        foreach (var (receiver, isNew) in Unserved(unsettled))
        {
            if (isNew && joinByPathTree)
            {
                grafting.ByPathTree(receiver);
            }
            else
            {
                grafting.ByCheapestWay(receiver);
            }
        }

        foreach (var node in branches.Loose.Concat(unsettled).Where(node => !branches.IsRooted(node)))
        {
            detach(node);
        }

        Array.ForEach(stumps, branches.Prune);
    }

    private bool FallsShort(int node) =>
        Placements[node] is { HasParent: true } placement
            && !standard.Admits(placement.Link, placement.Parent, node, isOld: true);

    /// <summary>
    /// Cut-off branches come first, from the top, so that they keep their direction; then the nearest receivers.
    /// </summary>
    private (int Receiver, bool IsNew)[] Unserved(int[] unsettled) =>
    [
        .. branches.Loose.Concat(unsettled)
            .Where(node => !branches.IsRooted(node) && branches.IsMember(node) && standard.Paths.Reaches(node))
            .OrderBy(node => (
                !Placements[node].IsAttached,
                branches.DepthInBranch(node),
                standard.Paths.HopsTo(node),
                standard.Topology.Nodes[node].Order))
            .Select(node => (node, !Placements[node].IsHeld)),
    ];
}

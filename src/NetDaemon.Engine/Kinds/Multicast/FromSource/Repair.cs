using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Multicast.FromSource;

/// <summary>Cuts the links that fall short of a standard, grafts on every reachable member, and prunes.</summary>
internal sealed class Repair(Branches branches, Standard standard, bool joinByPathTree, CancellationToken cancellation)
{
    /// <summary>Whether every node is a member.</summary>
    public bool SpansAll { get; init; }

    private TreePlacements Placements => branches.Placements;

    /// <param name="suspects">At least the nodes whose links fall short.</param>
    /// <param name="unsettled">At least the new members, the former ones, and those in reach again.</param>
    /// <param name="detach">Places a node that the tree does not hold.</param>
    public void Run(IEnumerable<int> suspects, int[] unsettled, Action<int> detach)
    {
        var cut = suspects.Where(FallsShort).ToHashSet();
        int[] stumps = [.. cut.Select(node => Placements[node].Parent), .. unsettled];

        // Where all are members, a branch just follows its top, so the repair takes no time for the rest of it.
        var followsTops = SpansAll && Placements.Changed.Count == 0
            && cut.All(top => IsDue(top) || branches.ChildrenOf(top).All(cut.Contains));
        branches.CutOff(cut, listsOnlyTops: followsTops);
        var grafting = new Grafting(branches, standard, cancellation);
        var (unserved, followers) = Unserved(unsettled);
        foreach (var (receiver, isNew) in unserved)
        {
            if (!Placements[receiver].IsAttached)
            {
                branches.LetFollow(followers);
            }

            if (isNew && joinByPathTree)
            {
                grafting.ByPathTree(receiver);
            }
            else
            {
                grafting.ByCheapestWay(receiver);
            }
        }

        branches.LetFollow(followers);
        foreach (var node in branches.Loose.Concat(unsettled).Where(node => !branches.IsRooted(node)))
        {
            detach(node);
        }

        Array.ForEach(stumps, branches.Prune);
        branches.Clear();
    }

    private bool FallsShort(int node) =>
        Placements[node] is { HasParent: true } placement
            && !standard.Admits(placement.Link, placement.Parent, node, isOld: true);

    /// <summary>
    /// Cut-off branches come first, from the top, so that they keep their direction; then the nearest receivers.
    /// Where each receiver inside a branch hangs from another, they all just follow the tops, in no order.
    /// </summary>
    private ((int Receiver, bool IsNew)[] InOrder, List<int> Followers) Unserved(int[] unsettled)
    {
        List<int> leaders = [.. unsettled.Where(node => !Placements[node].IsAttached && IsDue(node))], followers = [];
        foreach (var node in branches.Loose.Where(IsDue))
        {
            (branches.DepthInBranch(node) > 0 ? followers : leaders).Add(node);
        }

        if (!followers.TrueForAll(node => IsDue(Placements[node].Parent) && !Placements.Changed.ContainsKey(node)))
        {
            (leaders, followers) = ([.. leaders, .. followers], []);
        }

        // Hops may have to be computed, and one receiver needs none.
        var hopsTo = leaders.Count > 1 ? standard.Paths.HopsTo(leaders) : _ => 0;
        var inOrder = leaders.OrderBy(node => (
            !Placements[node].IsAttached,
            branches.DepthInBranch(node),
            hopsTo(node),
            standard.Topology.Nodes[node].Order));
        return ([.. inOrder.Select(node => (node, !Placements[node].IsHeld))], followers);
    }

    private bool IsDue(int node) => branches.IsMember(node) && standard.Paths.Reaches(node);
}

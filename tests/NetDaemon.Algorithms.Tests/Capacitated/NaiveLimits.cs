using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Algorithms.Tests.Capacitated;

/// <summary>A tree's limits for the naive twins: every link is looked at, and everything is counted afresh.</summary>
/// <param name="uplinks">Of the members and of the nodes inside fragments.</param>
internal sealed class NaiveLimits(PlainNetwork network, Limits limits, Dictionary<int, Hop> uplinks)
{
    /// <summary>Each limit alone, and then several together, in turn.</summary>
    public static Limits Mix(int seed, Layouts layout)
    {
        var network = layout.Network;
        var costs = network.Nodes.Take(20).SelectMany(network.AllHops).Select(hop => hop.Cost).Order().ToList();
        bool Has(int rule) => seed % 10 == rule || (seed % 10 >= 6 && layout.Random.Next(2) == 0);
        return new Limits
        {
            MostChildren = Has(0) ? layout.Random.Next(1, 3) : int.MaxValue,
            MostHops = Has(1) ? layout.Random.Next(2, 6) : int.MaxValue,
            MostLinkCost = Has(2) ? costs[costs.Count / (network.IsMesh ? 8 : 2)] : double.PositiveInfinity,
            EachRoot = new RootLimit(
                Has(3) || seed % 10 == 9 ? layout.Random.Next(2, 7) : int.MaxValue,
                Has(4) ? layout.Random.Next(10, 40) * Millionths.One : Millionths.Unlimited),
            NoCrossings = Has(5) || seed % 10 >= 8,
        };
    }

    /// <summary>How much more the root above an attached node may take.</summary>
    public Int128 SpareAbove(int node)
    {
        var root = WayUp(node)[^1];
        return limits.LimitsRoots
            ? limits.OfRoot(root).MostLoad - uplinks.Keys.Where(one => WayUp(one)[^1] == root).Sum(network.DemandOf)
            : Millionths.Unlimited;
    }

    /// <summary>Whether a subtree may hang over a hop by one of its nodes, its load aside.</summary>
    /// <param name="subtree">Its top comes first.</param>
    public bool AllowShape(List<int> subtree, int entry, Hop hop) => !limits.Any
        || (ChildrenOf(hop.To) < (network.IsRoot(hop.To) ? limits.OfRoot(hop.To).MostGates : limits.MostChildren)
            && AllowTurning(subtree, entry, hops: WayUp(hop.To).Count)
            && AllowLink(entry, hop));

    /// <summary>
    /// Whether a joining node may become the gate of a member's cluster. The member must take a child.
    /// </summary>
    public bool AllowTakeOver(int node, Hop toRoot, Hop toMember)
    {
        var way = WayUp(toMember.To);
        List<int> cluster = [way[^2], .. uplinks.Keys.Where(one => one != way[^2] && WayUp(one).Contains(way[^2]))];
        return AllowShape([node], node, toMember) && AllowTurning(cluster, toMember.To, hops: 2)
            && (way[^1] == toRoot.To || cluster.Append(node).Sum(network.DemandOf) <= SpareAbove(toRoot.To));
    }

    private bool AllowTurning(List<int> subtree, int entry, int hops) =>
        subtree.Count(node => ParentOf(node) == entry || (node == ParentOf(entry) && entry != subtree[0]))
            <= limits.MostChildren
        && subtree.TrueForAll(node => hops + Between(WayUp(node), WayUp(entry)) <= limits.MostHops);

    private static int Between(List<int> one, List<int> other) => one.Except(other).Concat(other.Except(one)).Count();

    private bool AllowLink(int node, Hop hop) => hop.Cost <= limits.MostLinkCost
        && !(limits.NoCrossings && uplinks.Any(link =>
            network.SegmentOf(node, hop.To).Crosses(network.SegmentOf(link.Key, link.Value.To), network.Metric)));

    private int ParentOf(int node) => uplinks.GetValueOrDefault(node, Hop.None).To;

    private int ChildrenOf(int node) => uplinks.Values.Count(uplink => uplink.To == node);

    private List<int> WayUp(int node) => node < 0 ? [] : [node, .. WayUp(ParentOf(node))];
}

using System.Runtime.InteropServices;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.State;

internal static class NetworkViewExtensions
{
    public static void SortByOrder(this INetworkView network, List<int> nodes)
    {
        const int MostOnStack = 128;
        if (nodes.Count > 1)
        {
            var orders = nodes.Count <= MostOnStack ? stackalloc long[nodes.Count] : new long[nodes.Count];
            for (var index = 0; index < orders.Length; index++)
            {
                orders[index] = network.OrderOf(nodes[index]);
            }

            orders.Sort(CollectionsMarshal.AsSpan(nodes));
        }
    }

    /// <summary>Cheapest first; ties go to the node, then the link, that came first.</summary>
    public static int Compare(this INetworkView network, Hop one, Hop other) =>
        one.Cost != other.Cost ? one.Cost.CompareTo(other.Cost)
        : one.To != other.To ? network.OrderOf(one.To).CompareTo(network.OrderOf(other.To))
        : one.Link == other.Link ? 0
        : network.OrderOfLink(one.Link).CompareTo(network.OrderOfLink(other.Link));

    public static Segment SegmentOf(this INetworkView network, int a, int b) =>
        new(network.PointOf(a), network.PointOf(b));

    /// <summary>The usable hops from one node that is up to another, the cheapest first.</summary>
    public static List<Hop> HopsBetween(this INetworkView network, int from, int to)
    {
        // A root may have a link to every node.
        var (asked, other) = network.IsRoot(from) ? (to, from) : (from, to);
        List<Hop> hops = [];
        network.GetHops(asked, hops);
        network.AddImplicitHops(asked, [other], hops);
        hops = [.. hops.Where(hop => hop.To == other).Select(hop => hop with { To = to })];
        hops.Sort(network.Compare);
        return hops;
    }

    /// <summary>Adds the implicit hops from a node to some others that are up.</summary>
    public static void AddImplicitHops(this INetworkView network, int node, IEnumerable<int> others, List<Hop> hops)
    {
        if (network.IsMesh)
        {
            var from = network.PointOf(node);
            hops.AddRange(others
                .Where(other => other != node && network.HasImplicitLink(node, other))
                .Select(other => new Hop(other, Hop.Implicit, network.Metric.Distance(from, network.PointOf(other)))));
        }
    }

    public static Int128 CapacityOf(this INetworkView network, Hop hop) =>
        hop.Link == Hop.Implicit ? Millionths.Unlimited : network.CapacityOfLink(hop.Link);
}

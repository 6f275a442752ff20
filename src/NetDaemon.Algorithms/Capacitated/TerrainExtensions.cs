using System.Runtime.InteropServices;

namespace NetDaemon.Algorithms.Capacitated;

internal static class TerrainExtensions
{
    public static void SortByOrder(this ITerrain terrain, List<int> nodes)
    {
        if (nodes.Count > 1)
        {
            var orders = nodes.ConvertAll(terrain.OrderOf);
            CollectionsMarshal.AsSpan(orders).Sort(CollectionsMarshal.AsSpan(nodes));
        }
    }

    /// <summary>Cheapest first; ties go to the node, then the link, that came first.</summary>
    public static int Compare(this ITerrain terrain, Hop one, Hop other) =>
        one.Cost != other.Cost ? one.Cost.CompareTo(other.Cost)
        : one.To != other.To ? terrain.OrderOf(one.To).CompareTo(terrain.OrderOf(other.To))
        : one.Link == other.Link ? 0
        : terrain.OrderOfLink(one.Link).CompareTo(terrain.OrderOfLink(other.Link));

    /// <summary>Adds the implicit hops from a node to some others that are up.</summary>
    public static void AddImplicitHops(this ITerrain terrain, int node, IEnumerable<int> others, List<Hop> hops)
    {
        if (terrain.IsMesh)
        {
            var from = terrain.PointOf(node);
            hops.AddRange(others
                .Where(other => other != node && terrain.HasImplicitLink(node, other))
                .Select(other => new Hop(other, Hop.Implicit, terrain.Metric.Distance(from, terrain.PointOf(other)))));
        }
    }
}

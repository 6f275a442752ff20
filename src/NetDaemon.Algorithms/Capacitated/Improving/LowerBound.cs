using NetDaemon.Algorithms.Capacitated.Building;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.Improving;

/// <summary>
/// A cost that no valid tree over a tree's attached nodes can beat: the larger of two bounds. About O(m log n).
/// </summary>
internal static class LowerBound
{
    public static double Of(LiveTree tree, CancellationToken cancellation)
    {
        using var scope = tree.CancelledBy(cancellation);
        var clusters = tree.Clusters;
        var members = Enumerable.Range(0, clusters.Terrain.NodeLimit)
            .Where(node => clusters[node] == Standing.Member)
            .ToList();
        var bound = members.Count == 0 ? 0 : Math.Max(ByGates(tree, members, cancellation), ByReach(tree, members));

        // Rounding must not lift it over a tree that attains it.
        return Math.Min(bound * (1 - 1e-12), clusters.Forest.Cost);
    }

    /// <summary>
    /// The cheapest spanning tree with as many gates as the demand needs (Gavish). Each gate beyond those of the
    /// minimum spanning tree replaces one link, and the cheapest such swaps are the best ones.
    /// </summary>
    private static double ByGates(LiveTree tree, List<int> members, CancellationToken cancellation)
    {
        var clusters = tree.Clusters;
        var gates = Arrays.Filled(clusters.Terrain.NodeLimit, double.PositiveInfinity);
        members.ForEach(node => gates[node] = tree.Finder.CheapestToRoot(node).Cost);
        var links = EsauWilliams.Plan(clusters.Terrain, Millionths.Unlimited, members, _ => Hop.None, cancellation)
            .FindAll(link => link.Uplink.Exists);

        // Along Kruskal's merges, each link makes the dearer of two components' gates unnecessary.
        var (components, swaps, cost) = (new UnionFind(gates.Length), new List<double>(), 0.0);
        foreach (var (node, uplink) in links.OrderBy(link => link.Uplink.Cost))
        {
            var (one, other) = (gates[components.Find(node)], gates[components.Find(uplink.To)]);
            components.Union(node, uplink.To);
            gates[components.Find(node)] = Math.Min(one, other);
            swaps.Add(Math.Max(one, other) - uplink.Cost);
            cost += uplink.Cost;
        }

        var tops = members.FindAll(node => components.Find(node) == node);
        var lacking = FewestClusters(clusters, members) - tops.Count;
        return cost
            + tops.Sum(top => gates[top])
            + swaps.Order().TakeWhile((swap, taken) => swap < 0 || taken < lacking).Sum();
    }

    private static int FewestClusters(Clusters clusters, List<int> members)
    {
        var capacity = Int128.Max(clusters.Rules.Capacity, 1);
        var demand = members.Aggregate(Int128.Zero, (sum, node) => sum + clusters.DemandOf(node));
        return Math.Max(
            (int)((demand + capacity - 1) / capacity), members.Count(node => 2 * clusters.DemandOf(node) > capacity));
    }

    /// <summary>
    /// The demand beyond any distance from the roots needs so many clusters, and each costs at least that distance.
    /// </summary>
    private static double ByReach(LiveTree tree, List<int> members)
    {
        var clusters = tree.Clusters;
        var roots = Enumerable.Range(0, clusters.Terrain.NodeLimit)
            .Where(node => clusters[node] == Standing.Root)
            .ToList();
        var distances = FallbackPlans.ShortestPathsTo(clusters, members, roots).Distances;
        var (cost, room) = (0.0, -Int128.One);
        foreach (var node in members.OrderByDescending(node => distances[node]))
        {
            if (clusters.DemandOf(node) > room)
            {
                (cost, room) = (cost + distances[node], Int128.Max(room, 0) + clusters.Rules.Capacity);
            }

            room -= clusters.DemandOf(node);
        }

        return cost;
    }
}

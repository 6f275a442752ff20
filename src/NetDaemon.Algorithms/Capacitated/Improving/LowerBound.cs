using NetDaemon.Algorithms.Capacitated.Building;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Algorithms.Spatial;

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
        var members = Enumerable.Range(0, clusters.Network.NodeLimit)
            .Where(node => clusters[node] == NodeStatus.Member)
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
        var gates = Arrays.Filled(clusters.Network.NodeLimit, double.PositiveInfinity);
        members.ForEach(node => gates[node] = CheapestGate(tree, node));
        var links = EsauWilliams.Plan(clusters.Network, Millionths.Unlimited, members, _ => Hop.None, cancellation)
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
        var lacking = FewestClusters(tree, members) - tops.Count;
        return cost
            + tops.Sum(top => gates[top])
            + swaps.Order().TakeWhile((swap, taken) => swap < 0 || taken < lacking).Sum();
    }

    /// <summary>Constraints may rule a gate out in this tree and allow it in another, so they are not asked.</summary>
    private static double CheapestGate(LiveTree tree, int node)
    {
        if (!tree.Limits.Any)
        {
            return tree.Finder.CheapestToRoot(node).Cost;
        }

        var (clusters, network, hops) = (tree.Clusters, tree.Clusters.Network, new List<Hop>());
        network.GetHops(node, hops);
        var nearest = clusters.MeshIndex is { } index
            ? new NearestSites(1).Around(network.PointOf(node), index.Roots)
            : [];
        return hops.Where(hop => clusters[hop.To] == NodeStatus.Root).Select(hop => hop.Cost)
            .Concat(nearest.Select(root => network.Metric.Distance(network.PointOf(node), network.PointOf(root))))
            .Append(double.PositiveInfinity).Min();
    }

    private static int FewestClusters(LiveTree tree, List<int> members)
    {
        var (clusters, capacity) = (tree.Clusters, Int128.Max(tree.Constraints.Capacity, 1));
        var demand = members.Aggregate(Int128.Zero, (sum, node) => sum + clusters.DemandOf(node));
        return Math.Max(
            (int)((demand + capacity - 1) / capacity), members.Count(node => 2 * clusters.DemandOf(node) > capacity));
    }

    /// <summary>
    /// The demand beyond any distance from the roots needs a least number of clusters, and each of those costs at least
    /// that distance.
    /// </summary>
    private static double ByReach(LiveTree tree, List<int> members)
    {
        var clusters = tree.Clusters;
        var roots = Enumerable.Range(0, clusters.Network.NodeLimit)
            .Where(node => clusters[node] == NodeStatus.Root)
            .ToList();
        var distances = FallbackPlans.ShortestPathsTo(clusters, members, roots).Distances;
        var (cost, spare) = (0.0, -Int128.One);
        foreach (var node in members.OrderByDescending(node => distances[node]))
        {
            if (clusters.DemandOf(node) > spare)
            {
                (cost, spare) = (cost + distances[node], Int128.Max(spare, 0) + tree.Constraints.Capacity);
            }

            spare -= clusters.DemandOf(node);
        }

        return cost;
    }
}

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>Plans that spread the load over many gates, for networks where Esau-Williams strands nodes.</summary>
internal static class FallbackPlans
{
    /// <summary>The shortest-path tree by cost from the roots (Dijkstra), whether or not it fits.</summary>
    public static List<(int Node, Hop Uplink)> ShortestPaths(Clusters clusters, List<int> terminals, List<int> roots)
    {
        var uplinks = ShortestPathsTo(clusters, terminals, roots).Uplinks;
        return terminals.ConvertAll(node => (node, uplinks[node]));
    }

    /// <summary>The same by node, through loose nodes and members.</summary>
    public static (Hop[] Uplinks, double[] Distances) ShortestPathsTo(
        Clusters clusters, List<int> terminals, List<int> roots)
    {
        var terrain = clusters.Terrain;

        // No shortest path needs two ordinary nodes of a mesh in a row, so their pairs are not listed.
        var special = terrain.IsMesh ? terminals.FindAll(terrain.MayLackImplicitLinks) : [];
        var uplinks = Arrays.Filled(terrain.NodeLimit, Hop.None);
        var distances = Arrays.Filled(terrain.NodeLimit, double.PositiveInfinity);
        var queue = new PriorityQueue<int, (double Distance, long Order)>(
            roots.Select(root => (root, (0.0, terrain.OrderOf(root)))));
        List<Hop> hops = [];
        while (queue.TryDequeue(out var node, out var reached))
        {
            clusters.Cancellation.ThrowIfCancellationRequested();
            if (reached.Distance > distances[node])
            {
                continue;
            }

            terrain.GetHops(node, hops);
            terrain.AddImplicitHops(
                node,
                clusters[node] == Standing.Root || terrain.MayLackImplicitLinks(node) ? terminals : special,
                hops);
            hops.Sort(terrain.Compare);
            var shortcuts = hops.Where(hop => clusters[hop.To] is Standing.Loose or Standing.Member
                && reached.Distance + hop.Cost < distances[hop.To]);
            foreach (var hop in shortcuts)
            {
                (distances[hop.To], uplinks[hop.To]) = (reached.Distance + hop.Cost, hop with { To = node });
                queue.Enqueue(hop.To, (distances[hop.To], terrain.OrderOf(hop.To)));
            }
        }

        return (uplinks, distances);
    }

    /// <summary>
    /// Every neighbour of a root is a gate, and the lightest cluster grows next, breadth first. Declared links only.
    /// </summary>
    public static List<(int Node, Hop Uplink)> Balanced(Clusters clusters, List<int> terminals, Func<int, Hop> toRoot)
    {
        var terrain = clusters.Terrain;
        var uplinks = Arrays.Filled(terrain.NodeLimit, Hop.None);
        var lightest = new PriorityQueue<Queue<(int From, Hop Hop)>, (Int128 Load, long Order)>();
        List<Hop> hops = [];
        foreach (var gate in terminals.Where(node => (uplinks[node] = toRoot(node)).Exists))
        {
            lightest.Enqueue(Extend(new(), gate), (clusters.DemandOf(gate), terrain.OrderOf(gate)));
        }

        while (lightest.TryDequeue(out var frontier, out var cluster))
        {
            while (frontier.TryDequeue(out var next))
            {
                var (node, load) = (next.Hop.To, cluster.Load + clusters.DemandOf(next.Hop.To));
                if (!uplinks[node].Exists && load <= clusters.Rules.Capacity)
                {
                    uplinks[node] = next.Hop with { To = next.From };
                    lightest.Enqueue(Extend(frontier, node), (load, cluster.Order));
                    break;
                }
            }
        }

        return terminals.ConvertAll(node => (node, uplinks[node]));

        Queue<(int, Hop)> Extend(Queue<(int, Hop)> frontier, int node)
        {
            clusters.Cancellation.ThrowIfCancellationRequested();
            terrain.GetHops(node, hops);
            hops.Sort(terrain.Compare);
            hops.FindAll(hop => clusters[hop.To] == Standing.Loose).ForEach(hop => frontier.Enqueue((node, hop)));
            return frontier;
        }
    }
}

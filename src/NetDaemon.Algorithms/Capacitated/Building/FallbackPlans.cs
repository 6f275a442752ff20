using NetDaemon.Algorithms.Capacitated.State;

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

    /// <summary>Each node's uplink and distance in that tree, over detached nodes and members.</summary>
    public static (Hop[] Uplinks, double[] Distances) ShortestPathsTo(
        Clusters clusters, List<int> terminals, List<int> roots)
    {
        var network = clusters.Network;

        // No shortest path needs two ordinary nodes of a mesh in a row, so their pairs are not listed.
        var special = network.IsMesh ? terminals.FindAll(network.MayLackImplicitLinks) : [];
        var uplinks = Arrays.Filled(network.NodeLimit, Hop.None);
        var distances = Arrays.Filled(network.NodeLimit, double.PositiveInfinity);
        var queue = new PriorityQueue<int, (double Distance, long Order)>(
            roots.Select(root => (root, (0.0, network.OrderOf(root)))));
        List<Hop> hops = [];
        while (queue.TryDequeue(out var node, out var reached))
        {
            clusters.Cancellation.ThrowIfCancellationRequested();
            if (reached.Distance > distances[node])
            {
                continue;
            }

            network.GetHops(node, hops);
            network.AddImplicitHops(
                node,
                clusters[node] == NodeStatus.Root || network.MayLackImplicitLinks(node) ? terminals : special,
                hops);
            hops.Sort(network.Compare);
            var shortcuts = hops.Where(hop => clusters[hop.To] is NodeStatus.Detached or NodeStatus.Member
                && reached.Distance + hop.Cost < distances[hop.To]);
            foreach (var hop in shortcuts)
            {
                (distances[hop.To], uplinks[hop.To]) = (reached.Distance + hop.Cost, hop with { To = node });
                queue.Enqueue(hop.To, (distances[hop.To], network.OrderOf(hop.To)));
            }
        }

        return (uplinks, distances);
    }

    /// <summary>
    /// Every neighbour of a root is a gate, and the lightest cluster grows next, breadth first. Declared links only.
    /// </summary>
    public static List<(int Node, Hop Uplink)> Balanced(LiveTree tree, List<int> terminals)
    {
        var (clusters, network) = (tree.Clusters, tree.Clusters.Network);
        var uplinks = Arrays.Filled(network.NodeLimit, Hop.None);
        var lightest = new PriorityQueue<Queue<(int From, Hop Hop)>, (Int128 Load, long Order)>();
        List<Hop> hops = [];
        foreach (var gate in terminals.Where(node => (uplinks[node] = tree.Finder.CheapestToRoot(node)).Exists))
        {
            lightest.Enqueue(Extend(new(), gate), (clusters.DemandOf(gate), network.OrderOf(gate)));
        }

        while (lightest.TryDequeue(out var frontier, out var cluster))
        {
            while (frontier.TryDequeue(out var next))
            {
                var (node, load) = (next.Hop.To, cluster.Load + clusters.DemandOf(next.Hop.To));
                if (!uplinks[node].Exists && tree.Constraints.FitsCluster(load))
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
            network.GetHops(node, hops);
            hops.Sort(network.Compare);
            hops.FindAll(hop => clusters[hop.To] == NodeStatus.Detached).ForEach(hop => frontier.Enqueue((node, hop)));
            return frontier;
        }
    }
}

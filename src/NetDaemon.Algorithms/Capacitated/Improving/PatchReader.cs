using NetDaemon.Algorithms.Capacitated.Improving.Regions;
using NetDaemon.Algorithms.Capacitated.Rewiring;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Improving;

/// <summary>Copies a part of a live tree into a <see cref="Patch"/>.</summary>
internal static class PatchReader
{
    private const int MostTerminals = 1000;
    private const int MostWaitingCompared = 2000;
    private const int NearestRoots = 3;

    /// <summary>
    /// The patch of some members, of all between them and their roots, and of some waiting nodes. A member whose way
    /// to its root would make the patch too large is left out.
    /// </summary>
    /// <param name="homeOf">The parent that a node may have without that being a move; -1 where any is free.</param>
    public static Patch Read(
        LiveTree tree, IEnumerable<int> members, List<int> waiting, Func<int, int> homeOf, bool mayUnserve = false)
    {
        var (clusters, forest) = (tree.Clusters, tree.Clusters.Forest);
        var (nodes, taken, way) = (new List<int>(), new HashSet<int>(), new List<int>());
        foreach (var member in members)
        {
            for (var node = member;
                clusters[node] == NodeStatus.Member && !taken.Contains(node) && way.Count <= MostTerminals;
                node = forest.ParentOf(node))
            {
                way.Add(node);
            }

            nodes.AddRange(nodes.Count + way.Count <= MostTerminals ? way.Where(taken.Add) : []);
            way.Clear();
        }

        nodes.AddRange(waiting.Select(node => PinnedTo(tree, node))
            .Where(group => nodes.Count + group.Count <= MostTerminals)
            .SelectMany(group => group.Where(taken.Add)));
        Terminal[] terminals = [.. nodes.Select(TerminalOf)];
        Func<int, bool> stays = node => !taken.Contains(node);
        return new Patch(
            tree, terminals, RootsOf(tree, terminals),
            clusters.Tallies!.Drawing is { } drawing ? (a, b) => drawing.FirstCrossing(a, b, stays) >= 0 : null);

        Terminal TerminalOf(int node)
        {
            var outside = forest.ChildrenOf(node).FindAll(child => !taken.Contains(child));
            var (demand, hops) = ((Int128)clusters.DemandOf(node), 0);
            for (var level = outside; level.Count > 0; level = [.. level.SelectMany(forest.ChildrenOf)], hops++)
            {
                level.ForEach(below => demand += clusters.DemandOf(below));
            }

            return new Terminal(node, forest.UplinkOf(node), demand)
            {
                Home = homeOf(node),
                MayWait = !clusters.IsAttached(node) || (mayUnserve && waiting.Count > 0 && outside.Count == 0),
                ChildrenOutside = outside.Count,
                HopsOutside = hops,
            };
        }
    }

    /// <summary>The waiting nodes that a search of a neighbourhood may serve.</summary>
    public static List<int> WaitingNear(LiveTree tree, int centre, Neighbourhood around)
    {
        var network = tree.Clusters.Network;
        var most = Math.Max(around.Nearest.Count / 4, 8);
        List<int> waiting = [.. around.Waiting.Prepend(centre).Where(tree.Waiting.IsEligible).Distinct()];
        if (network.IsMesh)
        {
            var from = network.PointOf(centre);
            return [.. waiting.Union(tree.Waiting.Eligible.Take(MostWaitingCompared))
                .OrderBy(node => network.PointOf(node).SquaredDistanceTo(from)).Take(most)];
        }

        // Those that wait behind them may be served too.
        List<Hop> hops = [];
        for (var index = 0; index < waiting.Count && waiting.Count < most; index++)
        {
            network.GetHops(waiting[index], hops);
            hops.Sort(network.Compare);
            waiting.AddRange([.. hops.Select(hop => hop.To).Where(tree.Waiting.IsEligible).Except(waiting).Take(most)]);
        }

        return waiting;
    }

    /// <summary>
    /// A waiting node, and all that its pins tie it to, since they are served together or not at all.
    /// </summary>
    private static List<int> PinnedTo(LiveTree tree, int node)
    {
        var (group, seen) = (new List<int> { node }, new HashSet<int> { node });
        for (var index = 0; index < group.Count && group.Count <= MostTerminals; index++)
        {
            group.AddRange(tree.HeldPins.PartnersOf(group[index]).Where(tree.Waiting.IsEligible).Where(seen.Add));
        }

        return group;
    }

    /// <summary>
    /// The roots that the terminals have or could have, with what the rest of the tree leaves of each.
    /// </summary>
    private static List<(int Node, RootLimit Left)> RootsOf(LiveTree tree, Terminal[] terminals)
    {
        var (clusters, network) = (tree.Clusters, tree.Clusters.Network);
        var (near, hops, nearest) = (new HashSet<int>(), new List<Hop>(), new NearestSites(NearestRoots));
        foreach (var terminal in terminals)
        {
            network.GetHops(terminal.Node, hops);
            near.UnionWith(hops.Append(terminal.Uplink).Where(hop => hop.Exists).Select(hop => hop.To));
            near.UnionWith(
                clusters.MeshIndex is { } index ? nearest.Around(network.PointOf(terminal.Node), index.Roots) : []);
        }

        var gates = terminals.ToLookup(terminal => terminal.Uplink.To, terminal => terminal.Node);
        return [.. near.Where(node => clusters[node] == NodeStatus.Root).OrderBy(network.OrderOf).Select(root =>
        {
            var gatesOutside = clusters.Forest.ChildCountOf(root) - gates[root].Count();
            var left = gates[root]
                .Aggregate(clusters.Tallies!.SpareOfRoot(root), (sum, gate) => sum + clusters.LoadOf(gate));
            return (root, new RootLimit(tree.Limits.OfRoot(root).MostGates - gatesOutside, left));
        })];
    }
}

using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// Builds a tree from nothing. It is Esau-Williams wherever that serves everyone who has a path. Elsewhere even
/// feasibility is NP-hard, so several plans are rearranged, and the one that serves most, then costs least, is kept.
/// Constraints beside the capacities have plans of their own.
/// </summary>
internal static class FirstTree
{
    /// <param name="nodes">Oldest first, with every root.</param>
    public static LiveTree Build(
        INetworkView network, Rules rules, List<int> nodes, CancellationToken cancellation = default)
    {
        if (rules.Constraints.Limits.Any)
        {
            return new ConstrainedPlans(network, rules.Constraints, nodes).Best(plan => Served(Planned(plan)));
        }

        var classic = Planned((tree, terminals) =>
            EsauWilliams.Plan(
                network, rules.Constraints.Capacity, terminals, tree.Finder.CheapestToRoot, cancellation));
        if (ServesAllWithPath(classic))
        {
            return classic;
        }

        var up = nodes.FindAll(network.IsUp);
        var roots = up.FindAll(network.IsRoot);
        var best = Better(
            Rearranged(classic),
            Planned((tree, terminals) => FallbackPlans.ShortestPaths(tree.Clusters, terminals, roots)));
        return network.IsMesh ? best : Better(best, Planned(FallbackPlans.Balanced));

        LiveTree Planned(Planner plan)
        {
            var tree = new LiveTree(network, rules);
            using var scope = tree.CancelledBy(cancellation);
            nodes.ForEach(tree.Admit);
            tree.Install(plan(tree, nodes.FindAll(node => tree.Clusters[node] == NodeStatus.Detached)));
            return tree;
        }

        bool ServesAllWithPath(LiveTree tree)
        {
            using var scope = tree.CancelledBy(cancellation);
            return !tree.Waiting.Eligible.Any(new Reachability(tree.Clusters).HasPath);
        }

        LiveTree Rearranged(LiveTree tree)
        {
            using var scope = tree.CancelledBy(cancellation);
            var rearranger = new Rearranger(tree, up);
            rearranger.ServeWaiting();
            rearranger.LowerCost();
            return tree;
        }

        // Its moves would break pins, and on a mesh each of them would list every node.
        LiveTree Served(LiveTree tree)
        {
            if (!network.IsMesh && tree.Limits.Pins.All.Count == 0)
            {
                using var scope = tree.CancelledBy(cancellation);
                new Rearranger(tree, nodes).ServeWaiting();
            }

            return tree;
        }

        LiveTree Better(LiveTree held, LiveTree rival) =>
            Figures(Rearranged(rival)).CompareTo(Figures(held)) < 0 ? rival : held;
    }

    public static (int Waiting, double Cost) Figures(LiveTree tree) =>
        (tree.Waiting.EligibleCount, tree.Clusters.Forest.Cost);
}

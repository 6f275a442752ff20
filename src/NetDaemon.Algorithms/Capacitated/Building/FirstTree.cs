namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// Builds a tree from nothing. It is Esau-Williams wherever that serves everyone who has a path. Elsewhere even
/// feasibility is NP-hard, so several plans are rearranged, and the one that serves most, then costs least, is kept.
/// </summary>
internal static class FirstTree
{
    /// <param name="nodes">Oldest first, with every root.</param>
    public static LiveTree Build(
        ITerrain terrain, Rules rules, List<int> nodes, CancellationToken cancellation = default)
    {
        var classic = Planned((tree, terminals) =>
            EsauWilliams.Plan(terrain, rules.Capacity, terminals, tree.Finder.CheapestToRoot, cancellation));
        if (ServesAllWithPath(classic))
        {
            return classic;
        }

        var up = nodes.FindAll(terrain.IsUp);
        var roots = up.FindAll(terrain.IsRoot);
        var best = Better(
            Rearranged(classic),
            Planned((tree, terminals) => FallbackPlans.ShortestPaths(tree.Clusters, terminals, roots)));
        return terrain.IsMesh
            ? best
            : Better(best, Planned((tree, terminals) =>
                FallbackPlans.Balanced(tree.Clusters, terminals, tree.Finder.CheapestToRoot)));

        LiveTree Planned(Func<LiveTree, List<int>, List<(int, Hop)>> plan)
        {
            var tree = new LiveTree(terrain, rules);
            using var scope = tree.CancelledBy(cancellation);
            nodes.ForEach(tree.Admit);
            tree.Install(plan(tree, nodes.FindAll(node => tree.Clusters[node] == Standing.Loose)));
            return tree;
        }

        bool ServesAllWithPath(LiveTree tree)
        {
            using var scope = tree.CancelledBy(cancellation);
            return !tree.Waiting.Hopeful.Any(new Reachability(tree.Clusters).HasPath);
        }

        LiveTree Rearranged(LiveTree tree)
        {
            using var scope = tree.CancelledBy(cancellation);
            var rearranger = new Rearranger(tree, up);
            rearranger.MakeRoom();
            rearranger.LowerCost();
            return tree;
        }

        LiveTree Better(LiveTree held, LiveTree rival) =>
            Figures(Rearranged(rival)).CompareTo(Figures(held)) < 0 ? rival : held;
    }

    private static (int Waiting, double Cost) Figures(LiveTree tree) =>
        (tree.Waiting.HopefulCount, tree.Clusters.Forest.Cost);
}

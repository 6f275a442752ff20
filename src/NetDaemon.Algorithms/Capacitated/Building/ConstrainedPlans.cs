using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>Gives an uplink to each node that a new tree has admitted.</summary>
internal delegate List<(int Node, Hop Uplink)> Planner(LiveTree tree, List<int> terminals);

/// <summary>
/// Chooses among the plans for a tree with constraints. The tree judges each and repairs what breaks a rule, and the
/// one that serves most, then costs least, is kept. The likeliest come first, and the rest only while nodes wait.
/// </summary>
internal sealed class ConstrainedPlans
{
    // Up to so many nodes, a plan that breaks the rules all over is still quick to repair.
    private const int FewNodes = 2000;

    // Up to so many clusters round a root, its sectors are wide and few of its gates cross.
    private const int FewClusters = 30;

    private readonly INetworkView _network;
    private readonly Limits _limits;
    private readonly List<int> _roots;
    private readonly Census _census;
    private readonly int _fewestClusters;

    /// <param name="nodes">Oldest first, with every root.</param>
    public ConstrainedPlans(INetworkView network, ConstraintSet constraints, List<int> nodes)
    {
        (_network, _limits, _census) = (network, constraints.Limits, Census.Of(network, constraints, nodes));
        _roots = nodes.FindAll(node => network.IsUp(node) && network.IsRoot(node));
        _fewestClusters = _census.Reached.Count / Math.Max(_census.MostInCluster, 1);
    }

    private bool IsSmall => _census.Terminals <= FewNodes;

    private bool HasFewClusters => _fewestClusters <= FewClusters * _roots.Count;

    /// <summary>Esau-Williams knows the capacity alone, and opens a few more gates than the fewest.</summary>
    private bool SuitsSavings => IsSmall
        || (_census.Gates > 1.1 * _fewestClusters && _limits.MostChildren > 1
            && _limits.MostHops >= _census.MostInCluster && (!_limits.NoCrossings || HasFewClusters));

    /// <param name="planned">Makes a tree from a plan.</param>
    public LiveTree Best(Func<Planner, LiveTree> planned)
    {
        Planner[] rivals = [.. SuitsSavings ? [Savings] : (Planner[])[], .. Rivals()];
        var likeliest = IsSmall && _network.IsMesh ? 2 : 1;
        var best = rivals.Take(likeliest).Select(planned).MinBy(FirstTree.Figures)!;
        foreach (var rival in rivals.Skip(likeliest))
        {
            if (best.Waiting.EligibleCount > _census.Terminals - _census.MostServed
                && planned(rival) is var tree && FirstTree.Figures(tree).CompareTo(FirstTree.Figures(best)) < 0)
            {
                best = tree;
            }
        }

        return best;
    }

    private static List<(int Node, Hop Uplink)> Savings(LiveTree tree, List<int> terminals) => EsauWilliams.Plan(
        tree.Clusters.Network, tree.Constraints.Capacity, terminals, tree.Finder.CheapestToRoot,
        tree.Clusters.Cancellation);

    private IEnumerable<Planner> Rivals()
    {
        var isReachScarce = !_network.IsMesh || double.IsFinite(_limits.MostLinkCost);
        var inSectors = _limits.NoCrossings || isReachScarce || HasFewClusters;
        if (_network.IsMesh && (IsSmall || !isReachScarce))
        {
            yield return Swept(sharesSpare: false);
            if (_limits.LimitsRoots && _roots.Count > 1)
            {
                yield return Swept(sharesSpare: true);
            }
        }

        if (IsSmall || isReachScarce)
        {
            yield return (tree, terminals) => Growth.Plan(tree, terminals, byHops: true);
            yield return (tree, terminals) => Growth.Plan(tree, terminals, byHops: false);
        }

        if (!_network.IsMesh)
        {
            yield return (tree, terminals) => FallbackPlans.ShortestPaths(tree.Clusters, terminals, _roots);
        }

        Planner Swept(bool sharesSpare) =>
            (tree, terminals) => new Sweep(tree, terminals, _roots, _census).Plan(inSectors, sharesSpare);
    }
}

using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Repair;

/// <summary>
/// Cuts off subtrees until an overloaded cluster, link or root carries no more than it may, with few nodes moved.
/// </summary>
internal sealed class Shedding(Clusters clusters, ConstraintSet constraints, PlaceFinder finder, FragmentRepair repair)
{
    // Each candidate costs a search for its new place.
    private const int MostCandidates = 8;

    private readonly Forest _forest = clusters.Forest;
    private readonly List<int> _nodes = [];

    /// <summary>Removes every overload on the path from a member to its root.</summary>
    public void ShedAbove(int member)
    {
        clusters.Cancellation.ThrowIfCancellationRequested();
        for (var node = member; clusters[node] == NodeStatus.Member;)
        {
            // Where links have no limits of their own, only a gate can be overloaded.
            var (hasLimit, parent) = (constraints.LimitsLinks || clusters.TopOf(node) == node, _forest.ParentOf(node));
            if (hasLimit && constraints.OverloadAt(clusters, node) is var overload && overload > 0)
            {
                repair.Cut(Choose(node, overload));
            }

            node = hasLimit ? parent : clusters.TopOf(node);
        }
    }

    /// <summary>Cuts off a root's lightest clusters until it has no more gates than it may.</summary>
    public void ShedGates(int root)
    {
        var excess = _forest.ChildCountOf(root) - constraints.Limits.OfRoot(root).MostGates;
        if (excess > 0)
        {
            _forest.ChildrenOf(root).OrderBy(gate => (IsPinned(gate), clusters.LoadOf(gate), -CostOf(gate)))
                .Take(excess).ToList().ForEach(repair.Cut);
        }
    }

    /// <summary>Removes a root's overload: from some of its clusters first, and then from the farthest.</summary>
    public void ShedLoad(int root, IReadOnlySet<int> gatesFirst)
    {
        foreach (var gate in Gates().TakeWhile(_ => Excess() > 0).Where(gate => clusters.LoadOf(gate) > 0))
        {
            repair.Cut(Excess() < clusters.LoadOf(gate) ? Choose(gate, Excess()) : gate);
        }

        Int128 Excess() => -clusters.Tallies!.SpareOfRoot(root);

        IEnumerable<int> Gates()
        {
            List<int> first = [.. gatesFirst.Where(gate => _forest.ParentOf(gate) == root).OrderBy(FarthestFirst)];
            foreach (var gate in first)
            {
                yield return gate;
            }

            foreach (var gate in Excess() > 0 ? _forest.ChildrenOf(root).OrderBy(FarthestFirst).ToList() : [])
            {
                yield return gate;
            }
        }

        (bool, double, long) FarthestFirst(int gate) => (IsPinned(gate), -CostOf(gate), clusters.OrderOf(gate));
    }

    private bool IsPinned(int node) => constraints.Limits.Pins.Joins(node, _forest.ParentOf(node));

    private double CostOf(int node) => _forest.UplinkOf(node).Cost;

    /// <summary>
    /// A subtree that is heavy enough: one that hangs by no pin, then one that has somewhere to go, then the smallest,
    /// then the cheapest to move.
    /// </summary>
    private int Choose(int top, Int128 excess)
    {
        var sizes = clusters.SumLoads(top, _nodes).ToDictionary(node => node, _ => 1);
        for (var index = _nodes.Count - 1; index > 0; index--)
        {
            sizes[_forest.ParentOf(_nodes[index])] += sizes[_nodes[index]];
        }

        clusters.BeginGrowth();
        var chosen = sizes
            .Where(subtree => clusters.LoadOf(subtree.Key) >= excess)
            .OrderBy(subtree => (IsPinned(subtree.Key), subtree.Value, -clusters.OrderOf(subtree.Key)))
            .Take(MostCandidates)
            .MinBy(subtree =>
            {
                var hop = finder.CheapestWhole(_forest.Subtree(subtree.Key, _nodes)).Hop;
                return (IsPinned(subtree.Key), !hop.Exists, subtree.Value, hop.Cost - CostOf(subtree.Key));
            }).Key;
        clusters.EndGrowth();
        return chosen;
    }
}

using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Repair;

/// <summary>
/// Cuts off subtrees until an overloaded cluster or link carries no more than it may, with few nodes moved.
/// </summary>
internal sealed class Shedding(Clusters clusters, ConstraintSet constraints, FragmentRepair repair)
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

    /// <summary>
    /// A subtree that is heavy enough: one that has somewhere to go, then the smallest, then the cheapest to move.
    /// </summary>
    private int Choose(int top, Int128 excess)
    {
        var sizes = clusters.SumLoads(top, _nodes).ToDictionary(node => node, _ => 1);
        for (var index = _nodes.Count - 1; index > 0; index--)
        {
            sizes[_forest.ParentOf(_nodes[index])] += sizes[_nodes[index]];
        }

        return sizes
            .Where(subtree => clusters.LoadOf(subtree.Key) >= excess)
            .OrderBy(subtree => (subtree.Value, -clusters.OrderOf(subtree.Key)))
            .Take(MostCandidates)
            .MinBy(subtree =>
            {
                var hop = repair.CheapestWhole(_forest.Subtree(subtree.Key, _nodes)).Hop;
                return (!hop.Exists, subtree.Value, hop.Cost - _forest.UplinkOf(subtree.Key).Cost);
            }).Key;
    }
}

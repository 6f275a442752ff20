namespace NetDaemon.Algorithms.Capacitated;

/// <summary>
/// Cuts off subtrees until an overloaded cluster or link carries no more than it may, with few nodes moved.
/// </summary>
internal sealed class Shedding(Clusters clusters, Repair repair)
{
    // Each candidate costs a search for its new place.
    private const int MostCandidates = 8;

    private readonly Forest _forest = clusters.Forest;
    private readonly List<int> _nodes = [];

    /// <summary>Relieves the way from a member to its root.</summary>
    public void RelieveWayFrom(int member)
    {
        clusters.Cancellation.ThrowIfCancellationRequested();
        for (var node = member; clusters[node] == Standing.Member;)
        {
            var (isGate, parent) = (clusters.TopOf(node) == node, _forest.ParentOf(node));
            var limit = Int128.Min(clusters.CapacityOf(_forest.UplinkOf(node)), clusters.Rules.Capacity);
            if ((isGate || clusters.Rules.RespectsLinkCapacity) && clusters.LoadOf(node) > limit)
            {
                repair.Cut(Choose(node, clusters.LoadOf(node) - limit));
            }

            node = isGate || clusters.Rules.RespectsLinkCapacity ? parent : clusters.TopOf(node);
        }
    }

    /// <summary>
    /// A subtree that is heavy enough: one that has somewhere to go, then the smallest, then the cheapest to move.
    /// </summary>
    private int Choose(int top, Int128 excess)
    {
        var sizes = clusters.Weigh(top, _nodes).ToDictionary(node => node, _ => 1);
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

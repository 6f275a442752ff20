using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Search;

/// <summary>Says which constraints are in the way of a node that is up and waits.</summary>
internal sealed class Objections(Clusters clusters, ConstraintSet constraints, PlaceFinder finder)
{
    private const int MostNodesBehind = 64;

    /// <summary>What rules out the places with room that it would try first. None where it has no such place.</summary>
    public BlockedBy To(int node)
    {
        var (piece, blocked) = (Piece.Alone(clusters, node), BlockedBy.None);
        foreach (var hop in finder.FirstChoices(node).Where(hop => constraints.HasRoom(clusters, piece.Load, hop)))
        {
            // A place that the node could take alone is one that its pins cannot follow it to.
            var objection = constraints.Objection(clusters, piece, hop);
            blocked |= objection == BlockedBy.None ? BlockedBy.Pinned : objection;
        }

        return blocked;
    }

    /// <summary>The same for the nearest waiting node through which a node's path leads and that has any.</summary>
    public BlockedBy Behind(int node)
    {
        var (reached, hops) = (new List<int> { node }, new List<Hop>());
        for (var index = 0; index < reached.Count && constraints.FitsCluster(clusters.DemandOf(node)); index++)
        {
            if (To(reached[index]) is not BlockedBy.None and var blocked)
            {
                return blocked;
            }

            clusters.Network.GetHops(reached[index], hops);
            hops.Sort(clusters.Network.Compare);
            reached.AddRange(hops.Select(hop => hop.To)
                .Where(other => clusters[other] == NodeStatus.Waiting && !reached.Contains(other))
                .Distinct()
                .Take(MostNodesBehind - reached.Count)
                .ToList());
        }

        return BlockedBy.None;
    }
}

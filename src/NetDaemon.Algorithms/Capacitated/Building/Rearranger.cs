using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// Moves subtrees of a tree that is not in use yet: first to free capacity for waiting nodes, by chains of moves from
/// cluster to cluster, then to lower the cost. A heuristic with a budget of steps.
/// </summary>
internal sealed class Rearranger(LiveTree tree, List<int> nodes)
{
    private const int LongestChain = 6;

    private readonly Clusters _clusters = tree.Clusters;
    private readonly ConstraintSet _constraints = tree.Constraints;
    private readonly Forest _forest = tree.Clusters.Forest;
    private readonly INetworkView _network = tree.Clusters.Network;
    private readonly List<int> _subtree = [];
    private long _steps;

    private bool HasSteps
    {
        get
        {
            _clusters.Cancellation.ThrowIfCancellationRequested();
            return _steps > 0;
        }
    }

    public void ServeWaiting()
    {
        _steps = Budget;
        for (var progress = true; progress && HasSteps;)
        {
            progress = false;
            foreach (var node in tree.Waiting.Eligible.ToList().TakeWhile(_ => HasSteps))
            {
                progress |= _clusters[node] == NodeStatus.Waiting && TryServe(node);
                tree.Settle();
            }
        }
    }

    public void LowerCost()
    {
        _steps = Budget;
        for (var progress = true; progress && HasSteps;)
        {
            progress = false;
            foreach (var node in nodes.TakeWhile(_ => HasSteps).Where(node => _clusters[node] == NodeStatus.Member))
            {
                progress |= HopsToAttached(node).Any(hop => TryCheaperLink(node, hop));
            }
        }

        tree.Settle();
    }

    private long Budget => 300_000 + (10L * nodes.Count);

    private bool TryServe(int node)
    {
        HashSet<int> tried = [];
        foreach (var hop in HopsToAttached(node))
        {
            if (TryFreeCapacity(hop, _clusters.DemandOf(node), tried, LongestChain)
                && _constraints.AllowsShape(_clusters, Piece.Alone(_clusters, node), hop))
            {
                tree.Waiting.Attach(node, hop);
                return true;
            }
        }

        return false;
    }

    /// <summary>Frees capacity for a load over a hop, by moving a subtree out of the cluster at its end.</summary>
    private bool TryFreeCapacity(Hop over, Int128 load, HashSet<int> tried, int chain)
    {
        var lacking = load - _constraints.SpareOver(_clusters, over);
        if (lacking <= 0 || chain == 0 || !HasSteps || _clusters[over.To] == NodeStatus.Root
            || !tried.Add(_clusters.TopOf(over.To)))
        {
            return lacking <= 0;
        }

        var moves = MovesOut(over.To, lacking);
        foreach (var deeper in (int[])[0, chain - 1])
        {
            foreach (var (top, entry, hop) in moves)
            {
                // A cluster further up the chain must stay as it is, since its moves are listed already.
                var isOpen = _clusters[hop.To] == NodeStatus.Root || !tried.Contains(_clusters.TopOf(hop.To));
                if (isOpen && TryFreeCapacity(hop, _clusters.LoadOf(top), tried, deeper))
                {
                    return TryMove(top, entry, hop) && _constraints.SpareOver(_clusters, over) >= load;
                }
            }
        }

        return false;
    }

    /// <summary>
    /// The lightest subtrees, of at least a load, that could leave a cluster without a member that must stay.
    /// </summary>
    private List<(int Top, int Entry, Hop Hop)> MovesOut(int staying, Int128 leastLoad)
    {
        var gate = _clusters.TopOf(staying);
        var members = _clusters.SumLoads(gate, []);
        _network.SortByOrder(members);
        HashSet<int> needed = [gate];
        for (var node = staying; needed.Add(node); node = _forest.ParentOf(node))
        {
        }

        List<(int Top, int Entry, Hop Hop)> moves = [];
        foreach (var entry in members.TakeWhile(_ => HasSteps))
        {
            var top = entry;
            for (; top != gate && _clusters.LoadOf(top) < leastLoad; _steps--)
            {
                top = _forest.ParentOf(top);
            }

            if (!needed.Contains(top))
            {
                moves.AddRange(HopsToAttached(entry)
                    .Where(hop => _clusters[hop.To] == NodeStatus.Root || _clusters.TopOf(hop.To) != gate)
                    .Select(hop => (top, entry, hop)));
            }
        }

        return [.. moves.OrderBy(move =>
            (_clusters.LoadOf(move.Top), move.Hop.Cost - _forest.UplinkOf(move.Top).Cost))];
    }

    /// <summary>Uses a hop in place of a dearer link on the node's way to the root.</summary>
    private bool TryCheaperLink(int node, Hop hop)
    {
        for (var top = node; HasSteps && _clusters[top] == NodeStatus.Member; top = _forest.ParentOf(top), _steps--)
        {
            if (_forest.UplinkOf(top).Cost > hop.Cost)
            {
                if (_forest.IsUnder(hop.To, top, _subtree))
                {
                    return false;
                }

                if (TryMove(top, node, hop))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private bool TryMove(int top, int entry, Hop hop)
    {
        var (old, attached) = (_forest.UplinkOf(top), _clusters.NewlyAttached.Count);
        _clusters.Detach(top);
        var fits = _constraints.Allows(_clusters, Piece.Subtree(_clusters, top, entry), hop)
            && _constraints.AllowsTurning(_clusters, top, entry);
        _clusters.Attach(top, fits ? entry : top, fits ? hop : old);
        _steps -= _clusters.NewlyAttached.Count - attached;
        return fits;
    }

    private List<Hop> HopsToAttached(int node)
    {
        List<Hop> hops = [];
        _network.GetHops(node, hops);
        _network.AddImplicitHops(node, nodes, hops);
        _steps -= hops.Count + 1;
        hops.RemoveAll(hop => !_clusters.IsAttached(hop.To));
        hops.Sort(_network.Compare);
        return hops;
    }
}

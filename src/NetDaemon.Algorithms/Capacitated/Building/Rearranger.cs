namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// Moves subtrees of a tree that nobody uses yet: first to make room for waiting nodes, by chains of moves from
/// cluster to cluster, then to lower the cost. A heuristic that counts its steps.
/// </summary>
internal sealed class Rearranger(LiveTree tree, List<int> nodes)
{
    private const int LongestChain = 6;

    private readonly Clusters _clusters = tree.Clusters;
    private readonly Forest _forest = tree.Clusters.Forest;
    private readonly ITerrain _terrain = tree.Clusters.Terrain;
    private long _steps;

    private bool HasSteps
    {
        get
        {
            _clusters.Cancellation.ThrowIfCancellationRequested();
            return _steps > 0;
        }
    }

    public void MakeRoom()
    {
        _steps = Budget;
        for (var progress = true; progress && HasSteps;)
        {
            progress = false;
            foreach (var node in tree.Waiting.Hopeful.ToList().TakeWhile(_ => HasSteps))
            {
                progress |= _clusters[node] == Standing.Waiting && MakeRoomFor(node);
                tree.Waiting.Wake();
            }
        }
    }

    public void LowerCost()
    {
        _steps = Budget;
        for (var progress = true; progress && HasSteps;)
        {
            progress = false;
            foreach (var node in nodes.TakeWhile(_ => HasSteps).Where(node => _clusters[node] == Standing.Member))
            {
                progress |= HopsToAttached(node).Any(hop => TryCheaperLink(node, hop));
            }
        }

        tree.Waiting.Wake();
    }

    private long Budget => 300_000 + (10L * nodes.Count);

    private bool MakeRoomFor(int node)
    {
        HashSet<int> tried = [];
        foreach (var hop in HopsToAttached(node))
        {
            if (TryRelieve(hop, _clusters.DemandOf(node), tried, LongestChain))
            {
                tree.Waiting.Attach(node, hop);
                return true;
            }
        }

        return false;
    }

    /// <summary>Makes room for a load over a hop, by moving a subtree out of the cluster at its end.</summary>
    private bool TryRelieve(Hop over, Int128 load, HashSet<int> tried, int chain)
    {
        var lacking = load - _clusters.RoomOver(over);
        if (lacking <= 0 || chain == 0 || !HasSteps || _clusters[over.To] == Standing.Root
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
                var isOpen = _clusters[hop.To] == Standing.Root || !tried.Contains(_clusters.TopOf(hop.To));
                if (isOpen && TryRelieve(hop, _clusters.LoadOf(top), tried, deeper))
                {
                    return TryMove(top, entry, hop) && _clusters.RoomOver(over) >= load;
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
        var members = _clusters.Weigh(gate, []);
        _terrain.SortByOrder(members);
        List<(int Top, int Entry, Hop Hop)> moves = [];
        foreach (var entry in members.TakeWhile(_ => HasSteps))
        {
            var top = entry;
            for (; top != gate && _clusters.LoadOf(top) < leastLoad; _steps--)
            {
                top = _forest.ParentOf(top);
            }

            if (!_forest.IsUnder(staying, top))
            {
                moves.AddRange(HopsToAttached(entry)
                    .Where(hop => _clusters[hop.To] == Standing.Root || _clusters.TopOf(hop.To) != gate)
                    .Select(hop => (top, entry, hop)));
            }
        }

        return [.. moves.OrderBy(move =>
            (_clusters.LoadOf(move.Top), move.Hop.Cost - _forest.UplinkOf(move.Top).Cost))];
    }

    /// <summary>Uses a hop in place of a dearer link on the node's way to the root.</summary>
    private bool TryCheaperLink(int node, Hop hop)
    {
        for (var top = node; HasSteps && _clusters[top] == Standing.Member; top = _forest.ParentOf(top), _steps--)
        {
            if (_forest.UplinkOf(top).Cost > hop.Cost)
            {
                if (_forest.IsUnder(hop.To, top))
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
        var (old, opened) = (_forest.UplinkOf(top), _clusters.Opened.Count);
        _clusters.Detach(top);
        var fits = _clusters.RoomOver(hop) >= _clusters.LoadOf(top) && _clusters.CanTurn(top, entry);
        _clusters.Attach(top, fits ? entry : top, fits ? hop : old);
        _steps -= _clusters.Opened.Count - opened;
        return fits;
    }

    private List<Hop> HopsToAttached(int node)
    {
        List<Hop> hops = [];
        _terrain.GetHops(node, hops);
        _terrain.AddImplicitHops(node, nodes, hops);
        _steps -= hops.Count + 1;
        hops.RemoveAll(hop => !_clusters.IsAttached(hop.To));
        hops.Sort(_terrain.Compare);
        return hops;
    }
}

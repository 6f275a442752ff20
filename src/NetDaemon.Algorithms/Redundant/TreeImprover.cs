namespace NetDaemon.Algorithms.Redundant;

/// <summary>Searches for a lighter tree in a pair, while the other stays. For any number of threads.</summary>
internal sealed class TreeImprover(TreePair present, int side, int mostMoves)
{
    private readonly Lock _lock = new();
    private volatile TreePair? _best;

    /// <summary>Not to be changed.</summary>
    public TreePair Best => _best ?? present;

    public bool HasGained => _best is not null;

    /// <summary>Exchanges key paths one by one, so that even a few moves are put to use.</summary>
    public void Descend(Effort effort)
    {
        var (pair, finder) = (new TreePair(Best), new WayFinder(present.Problem, effort));
        foreach (var node in pair.Nodes(side).Skip(1).TakeWhile(_ => !effort.IsSpent))
        {
            if (finder.TryShorten(pair, side, node))
            {
                effort.Spend(present.Problem.Graph.NodeCount);
                Offer(pair);
                pair = new TreePair(Best);
            }
        }
    }

    /// <summary>Builds parts of the best tree again, for as long as it is told to.</summary>
    public void Vary(Random random, Func<bool> goesOn, Func<Effort> effortOfRound)
    {
        for (var finder = new WayFinder(present.Problem, effortOfRound()); goesOn(); finder.Effort = effortOfRound())
        {
            if (PairSearch.Vary(Best, side, finder, random) is { } pair)
            {
                Offer(pair);
            }
        }
    }

    private void Offer(TreePair pair)
    {
        lock (_lock)
        {
            if (pair.Weight(side) < Best.Weight(side) * (1 - 1e-9) && pair.MovesSince(present, side) <= mostMoves)
            {
                _best = pair;
            }
        }
    }
}

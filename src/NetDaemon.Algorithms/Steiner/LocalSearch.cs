using NetDaemon.Algorithms.Steiner.Moves;

namespace NetDaemon.Algorithms.Steiner;

/// <summary>
/// Improves a tree by the neighbourhoods of Uchoa and Werneck: key-path exchange, key-vertex elimination and vertex
/// insertion. Each move searches only around what it changes. For one thread.
/// </summary>
internal sealed class LocalSearch
{
    /// <summary>Most gains lie this near to a cut, and looking farther costs the size of the fragment.</summary>
    private const int NearEntries = 12;

    // The shares of the random moves. Those that are neither of the first two eliminate key nodes.
    private const double Insertions = 0.35;
    private const double Exchanges = 0.1;
    private const double Widened = 0.3;
    private const double BarringTheOldWay = 0.6;
    private const double LookingFar = 0.03;

    private const double MostNoise = 0.2;

    private readonly Effort _effort;
    private readonly Ruin _ruin;
    private readonly Reconnection _reconnection;
    private readonly VertexInsertion _insertion;

    public LocalSearch(SteinerProblem problem, SteinerTree start, Effort effort)
    {
        (Tree, _effort) = (new WorkingTree(problem, start), effort);
        (_ruin, _reconnection, _insertion) = (new(Tree), new(Tree, effort), new(Tree, effort));
    }

    public WorkingTree Tree { get; }

    /// <summary>No move takes the tree's <see cref="WorkingTree.Moves"/> above this.</summary>
    public int MostMoves { get; init; } = int.MaxValue;

    /// <summary>Makes every move that pays, until none does or the effort is spent.</summary>
    /// <param name="looksFar">Whether a fragment may be joined at any of its nodes, or only near the cut.</param>
    public void Descend(bool looksFar)
    {
        while (Sweep(NearEntries) || (looksFar && Sweep(int.MaxValue)))
        {
        }
    }

    /// <summary>
    /// Makes a random move that leaves at most this weight, or gives false. The caller keeps or undoes it.
    /// </summary>
    public bool TryRandomMove(Random random, double mostWeight)
    {
        var node = Tree.Nodes[random.Next(Tree.Nodes.Count)];
        var choice = random.NextDouble();
        _effort.Steps += 32;
        if (choice < Insertions)
        {
            var arcs = Tree.Problem.Reversed.ArcsFrom(node);
            return arcs.Length > 0 && TryInsert(arcs[random.Next(arcs.Length)].To, mostWeight);
        }

        var (centre, uplink) = (node, Tree.UplinkOf(node));
        _ruin.Begin();
        if (choice < Insertions + Exchanges)
        {
            _ruin.CutAbove(node);
        }
        else
        {
            while (Tree.ParentOf(centre) >= 0 && (!Tree.IsKey(centre) || Tree.FirstChildOf(centre) < 0))
            {
                centre = Tree.ParentOf(centre);
            }

            _ruin.Isolate(centre);
            while (random.NextDouble() < Widened)
            {
                _ruin.Widen(random);
            }
        }

        var (fragments, bars) = (_ruin.Fragments(), random.NextDouble() < BarringTheOldWay);
        var terms = new ReconnectionTerms(
            mostWeight,
            MostEntries: random.NextDouble() < LookingFar ? int.MaxValue : NearEntries,
            Noise: MostNoise * random.NextDouble(),
            Seed: random.Next(),
            BarredNode: bars && !Tree.Holds(centre) ? centre : -1,
            BarredEdge: bars ? uplink : -1,
            DelayPrice: Tree.Problem.AnyDelayPrice(random));
        return _reconnection.TryJoin(fragments, terms) && Tree.Moves <= MostMoves;
    }

    private bool Sweep(int mostEntries)
    {
        var first = Tree.Weight;
        foreach (var node in Tree.Nodes.ToArray().TakeWhile(_ => !_effort.IsSpent))
        {
            if (Tree.ParentOf(node) >= 0 && Tree.IsKey(node))
            {
                KeepIfLighter(before => TryRejoin(node, _ruin.CutAbove, new(before, mostEntries)));
            }

            if (Tree.FirstChildOf(node) >= 0 && Tree.IsKey(node))
            {
                KeepIfLighter(before => TryRejoin(node, _ruin.Isolate, new(before, mostEntries)));
            }
        }

        foreach (var node in Neighbours().TakeWhile(_ => !_effort.IsSpent))
        {
            KeepIfLighter(before => TryInsert(node, before));
        }

        return SteinerTree.IsLess(Tree.Weight, first);
    }

    private HashSet<int> Neighbours()
    {
        HashSet<int> neighbours = [];
        foreach (var node in Tree.Nodes)
        {
            foreach (var (to, _) in Tree.Problem.Graph.ArcsFrom(node))
            {
                _effort.Steps++;
                neighbours.Add(to);
            }
        }

        return neighbours;
    }

    private void KeepIfLighter(Func<double, bool> tryMove)
    {
        var before = Tree.Now;
        if (tryMove(before.Weight) && SteinerTree.IsLess(Tree.Weight, before.Weight))
        {
            Tree.Keep();
        }
        else
        {
            Tree.Undo(before);
        }
    }

    private bool TryRejoin(int node, Action<int> ruin, ReconnectionTerms terms)
    {
        _ruin.Begin();
        ruin(node);
        return _reconnection.TryJoin(_ruin.Fragments(), terms) && Tree.Moves <= MostMoves;
    }

    private bool TryInsert(int node, double mostWeight) =>
        !Tree.Holds(node) && _insertion.TryInsert(node) && Tree.Weight <= mostWeight && Tree.Moves <= MostMoves
            && Tree.IsInTime(Tree.Problem.Root, _effort);
}

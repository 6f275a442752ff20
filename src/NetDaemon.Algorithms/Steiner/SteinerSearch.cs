namespace NetDaemon.Algorithms.Steiner;

/// <summary>
/// Searches for a lighter tree than a given one, on any number of threads. It gathers an elite of trees from noisy
/// weights and from the edges that dual ascent makes tight, anneals the best, and recombines the elite.
/// </summary>
/// <param name="mostMoves">How many of the given tree's nodes may get another parent.</param>
internal sealed class SteinerSearch(SteinerProblem problem, SteinerTree start, int mostMoves = int.MaxValue)
{
    private const long BoundSteps = 200_000_000;

    // Annealing runs this many times as long as the merging that interrupts it.
    private const int MergesApart = 20;

    // As a share of the effort.
    private const double EndOfAnnealing = 0.9;

    private readonly Elite _elite = new(start);
    private readonly Lock _lock = new();
    private volatile Found _best = new(start, 0);
    private double _bound;
    private int _workers;

    /// <summary>The best tree within the moves.</summary>
    public Found Best => _best;

    /// <summary>The best lower bound that the search has come across.</summary>
    public double Bound => Volatile.Read(ref _bound);

    /// <summary>Whether it has seen a better tree than the moves allow.</summary>
    public bool LacksMoves => SteinerTree.IsLess(_elite.Best.Weight, Best.Tree.Weight);

    /// <summary>
    /// The steps that a new tree is worth: enough for a few descents, and for more with many terminals.
    /// </summary>
    public long UsualSteps => (20L * problem.Weights.Length)
        + (2_000 * Math.Min(start.Edges.Length + (long)Math.Pow(problem.Terminals.Length, 2), 8_000));

    private bool IsOptimal => !SteinerTree.IsLess(Bound, _elite.Best.Weight);

    /// <summary>With few terminals annealing is soon done, and only another start changes a tree's course.</summary>
    private double EndOfGathering => Math.Clamp(12.0 / problem.Terminals.Length, 0.15, 0.6);

    private bool AreMovesShort => mostMoves < start.Edges.Length;

    /// <summary>A weight that no tree is below.</summary>
    public static double LowerBound(SteinerProblem problem, CancellationToken cancellation) =>
        new DualAscent(problem, problem.Root, Effort.Of(BoundSteps, cancellation), BoundSteps / 16).Bound;

    /// <summary>It ends when the effort is spent, or no better tree can be found.</summary>
    public void Work(Random random, Effort effort)
    {
        var explorer = new Explorer(problem, start, random, effort);
        if (Interlocked.Increment(ref _workers) == 1)
        {
            Begin(explorer, effort);
        }

        for (var round = 0; effort.Spent < EndOfGathering && !IsOptimal; round++)
        {
            Offer((round % 4) switch
            {
                0 => Guided(explorer, effort),
                3 => Recombined(explorer, random),
                _ => explorer.Noisy(),
            });
        }

        Anneal(explorer.Search, _elite.Best, random, effort, AreMovesShort ? 0.5 : EndOfAnnealing, () => IsOptimal);
        if (AreMovesShort)
        {
            var calm = new LocalSearch(problem, start, effort) { MostMoves = mostMoves };
            Anneal(calm, Best.Tree, random, effort, 1, () => !SteinerTree.IsLess(Bound, Best.Tree.Weight));
        }

        Offer(explorer.Improved(_elite.Best, looksFar: true));
        while (!effort.IsSpent && !IsOptimal)
        {
            Offer(Recombined(explorer, random));
        }
    }

    /// <summary>Descends from the given tree and from a fresh one.</summary>
    private void Begin(Explorer explorer, Effort effort)
    {
        if (AreMovesShort)
        {
            var calm = new LocalSearch(problem, start, effort) { MostMoves = mostMoves };
            calm.Descend(looksFar: true);
            Offer(calm.Tree.ToTree());
        }

        Offer(explorer.Fresh());
    }

    private SteinerTree Guided(Explorer explorer, Effort effort)
    {
        var ascent = new DualAscent(problem, explorer.AnyRoot(), effort, haste: 100L * (problem.Weights.Length + 1));
        lock (_lock)
        {
            _bound = Math.Max(_bound, ascent.Bound);
        }

        return explorer.Among(_elite.Best, ascent.TightEdges, startsAfresh: true);
    }

    private SteinerTree Recombined(Explorer explorer, Random random) => explorer.Among(
        random.Next(2) == 0 ? _elite.Best : _elite.Any(random),
        Enumerable.Range(0, 1 + random.Next(4)).SelectMany(_ => _elite.Any(random).Edges),
        startsAfresh: false);

    private void Anneal(
        LocalSearch search, SteinerTree from, Random random, Effort effort, double end, Func<bool> isDone)
    {
        var (annealing, begin) = (new Annealing(search, from, random), effort.Spent);
        var mergeSteps = (100L * from.Edges.Length) + (2L * problem.Graph.NodeCount);
        while (effort.Spent < end && !isDone())
        {
            var pause = effort.Steps + (MergesApart * mergeSteps);
            for (var spent = effort.Spent; spent < end && effort.Steps < pause; spent = effort.Spent)
            {
                annealing.Advance((spent - begin) / (end - begin));
            }

            // A large tree is never at its best everywhere at once, so the better parts of each are gathered.
            var current = search.Tree.ToTree();
            Offer(annealing.Best);
            Offer(Merged(current, _elite.Best, int.MaxValue).Tree);
            Offer(Merged(_elite.Best, current, int.MaxValue).Tree);
            effort.Steps += mergeSteps;
        }
    }

    private void Offer(SteinerTree? tree)
    {
        if (tree is null)
        {
            return;
        }

        _elite.Add(tree);
        if (!SteinerTree.IsLess(tree.Weight, Best.Tree.Weight))
        {
            return;
        }

        // Merging leaves out the differences that gain nothing, and those for which the moves do not suffice.
        var found = Merged(start, tree, mostMoves);
        lock (_lock)
        {
            _best = SteinerTree.IsLess(found.Tree.Weight, _best.Tree.Weight) ? found : _best;
        }
    }

    private Found Merged(SteinerTree tree, SteinerTree other, int moves)
    {
        var merged = new WorkingTree(problem, tree);
        new TreeMerge(merged, moves).Towards(problem.UplinksOf(other));
        return new Found(merged.ToTree(), merged.Moves);
    }

    internal sealed record Found(SteinerTree Tree, int Moves);
}

namespace NetDaemon.Algorithms.Connectivity;

/// <summary>
/// The maximum spanning forest of a graph that changes, in link-cut trees. Exact. A new edge, a lost spare edge and
/// a question cost O(log n), amortised. A lost forest edge starts three searches for its replacement, in turns: from
/// each of its ends, and through the spare edges. So it costs about as much as the smaller side or the spare edges,
/// whichever are fewer. One thread at a time.
/// </summary>
internal sealed class DynamicForest : IWidestPaths
{
    /// <summary>
    /// Work is counted in steps, each about that of reading one edge. A call on the trees takes so many.
    /// </summary>
    public const int TreeSteps = 64;

    private readonly EdgeTable _edges;
    private readonly SideSearch[] _sides;
    private LinkCutTrees? _trees;
    private SpareEdges _spares = new();

    /// <summary>Takes the table over. The forest is yet to be built.</summary>
    public DynamicForest(EdgeTable edges) => (_edges, _sides) = (edges, [new(edges), new(edges)]);

    /// <summary>While it is false, changes are only noted, and there are no answers.</summary>
    public bool IsBuilt => _trees is not null;

    /// <summary>The same forest, from when it is built or frozen until one of its own edges changes.</summary>
    public FrozenForest? Frozen { get; private set; }

    /// <summary>Counts the changes to the forest's own edges.</summary>
    public long Version { get; private set; }

    /// <summary>The nodes, less this, are the components.</summary>
    public int EdgeCount => Trees.EdgeCount;

    /// <summary>About what <see cref="Build"/> takes.</summary>
    public long BuildSteps => FreezeSteps + (16L * _edges.EdgeCount);

    /// <summary>About what <see cref="Freeze"/> takes.</summary>
    public long FreezeSteps => (64 * TreeSteps) + (8L * _edges.NodeCount);

    private LinkCutTrees Trees => _trees ?? throw new InvalidOperationException("The forest is not built.");

    /// <summary>Builds the forest from all of the edges, in O(m log m).</summary>
    public void Build(CancellationToken cancellation = default)
    {
        var all = _edges.Copy(_edges.EdgeCount, _ => true);
        Frozen = new FrozenForest(_edges.NodeCount, all, cancellation);
        (_trees, _spares) = (new LinkCutTrees(Frozen, _edges), new SpareEdges());
        foreach (ref readonly var edge in all.AsSpan())
        {
            if (!_trees.Contains(edge.Id))
            {
                _spares.Append(edge);
            }
        }
    }

    /// <summary>Sorts only the forest's own edges.</summary>
    public FrozenForest Freeze(CancellationToken cancellation = default) =>
        Frozen ??= new FrozenForest(_edges.NodeCount, _edges.Copy(EdgeCount, Trees.Contains), cancellation);

    /// <summary>Gives some edges, each named once, their new state.</summary>
    /// <param name="steps">
    /// What it may spend. When that runs out, the forest is given up until it is built again.
    /// </param>
    public void Apply(ReadOnlySpan<RankedEdge> changes, ref long steps)
    {
        // The forest's own edges go last, so that none is replaced by an edge that is about to go too.
        foreach (var ownEdgesToo in (ReadOnlySpan<bool>)[false, true])
        {
            foreach (ref readonly var change in changes)
            {
                if (_edges.Find(change.Id) != change && (ownEdgesToo || _trees?.Contains(change.Id) != true))
                {
                    (_trees, Frozen) = steps > 0 ? (_trees, Frozen) : (null, null);
                    steps -= Apply(change);
                }
            }
        }
    }

    public double? Capacity(int a, int b) =>
        Trees.WorstBetween(a, b) is >= 0 and var id ? _edges[id].Rank.Capacity : null;

    public void AppendPath(int a, int b, List<int> edges) => Trees.AppendPath(a, b, edges);

    /// <returns>The steps that it took.</returns>
    private long Apply(in RankedEdge change)
    {
        if (_trees is null)
        {
            _edges.Set(change);
            return 0;
        }

        var (old, steps) = (_edges.Find(change.Id), 2L * TreeSteps);
        _edges.Set(RankedEdge.Absent(change.Id));
        if (_trees.Contains(old.Id))
        {
            Cut(old);
            var onlyImproves = change.Exists && (change.A, change.B) == (old.A, old.B) && change.Rank.Beats(old.Rank);
            if (!onlyImproves && FindReplacement(old, ref steps) is { Exists: true } replacement)
            {
                _spares.Remove(replacement);
                Link(replacement);
            }
        }
        else if (old.Exists)
        {
            _spares.Remove(old);
        }

        if (change.Exists)
        {
            Add(change);
        }

        return steps;
    }

    private void Add(in RankedEdge edge)
    {
        _edges.Set(edge);
        if (Trees.WorstBetween(edge.A, edge.B) is >= 0 and var worst)
        {
            if (_edges[worst].Rank.Beats(edge.Rank))
            {
                _spares.Add(edge);
                return;
            }

            Cut(_edges[worst]);
            _spares.Add(_edges[worst]);
        }

        Link(edge);
    }

    private RankedEdge FindReplacement(in RankedEdge cut, ref long steps)
    {
        _sides[0].Start(cut.A, cut.Rank);
        _sides[1].Start(cut.B, cut.Rank);

        // Every spare edge across the cut is worse than the cut edge, and every other one still has both ends in one
        // tree.
        foreach (var spare in _spares.From(cut))
        {
            steps += 3 * TreeSteps;
            foreach (var side in _sides)
            {
                if (side.Advance(TreeSteps, Trees))
                {
                    return side.Replacement;
                }
            }

            if (Trees.WorstBetween(spare.A, spare.B) < 0)
            {
                return spare;
            }
        }

        return default;
    }

    private void Link(in RankedEdge edge)
    {
        Trees.Link(edge);
        (Frozen, Version) = (null, Version + 1);
    }

    private void Cut(in RankedEdge edge)
    {
        Trees.Cut(edge);
        (Frozen, Version) = (null, Version + 1);
    }
}

using NetDaemon.Algorithms.Steiner;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.LeastCost.Improving;

/// <summary>
/// Searches a least-cost tree after it or its network has changed, each time as hard as for a new tree, until searches
/// find nothing more. While requests keep coming it searches seldom, and saves half of its moves for when they stop.
/// </summary>
internal sealed class LeastCostUpkeep(Tree tree, Topology topology) : ITreeUpkeep
{
    private const int FruitlessSearches = 3;
    private const int ReceiversForEachChange = 16;

    // While requests keep coming, a move has to save this share of the mean weight of the tree's links.
    private const double BusyMovePrice = 0.05;

    private int _changes;
    private int _searchesLeft = FruitlessSearches;
    private int _seed;
    private long _openingsSeen;
    private Search? _last;

    // No receiver ever waits for a search.
    public bool IsServing => false;

    public void NoteChange() => (_changes, _searchesLeft) = (_changes + 1, FruitlessSearches);

    /// <summary>A link that has changed or has more room seldom helps, so it is worth one search.</summary>
    public void NoteOtherWays() => _searchesLeft = Math.Max(_searchesLeft, 1);

    public void Revisit(int node) => NoteChange();

    public int? MovesNeeded(int movesPerMinute, bool isBusy)
    {
        if (tree.Room is { Openings: var openings } && openings != _openingsSeen)
        {
            _openingsSeen = openings;
            NoteOtherWays();
        }

        var hasChangedMuch = _changes > tree.Definition[Role.Receivers].Count / ReceiversForEachChange;
        return tree.Placements.Attached < 2 ? null
            : isBusy ? (hasChangedMuch ? (movesPerMinute / 2) + 1 : null)
            : _searchesLeft > 0 ? 1
            : _last is { LackedMoves: true } && _last.MostMoves < movesPerMinute ? movesPerMinute
            : null;
    }

    public IUpkeepSearch? Next(int movesLeft, int movesPerMinute, bool isBusy)
    {
        if (!(MovesNeeded(movesPerMinute, isBusy) <= movesLeft))
        {
            return null;
        }

        (_changes, _searchesLeft) = (0, isBusy ? _searchesLeft : Math.Max(_searchesLeft - 1, 0));
        return _last = new Search(this, ProblemOnFork(), ++_seed)
        {
            MostMoves = movesLeft - (isBusy ? movesPerMinute / 2 : 0),
            MovePrice = isBusy ? BusyMovePrice * tree.Summary.Objective / (tree.Placements.Attached - 1) : 0,
        };
    }

    /// <summary>Only the writer may ask for room, so that much is done here, and the rest by the search.</summary>
    private Func<DenseProblem> ProblemOnFork()
    {
        HashSet<(int Link, int To)> full = [];
        for (var slot = 0; tree.Room is { } room && slot < topology.Links.SlotCount; slot++)
        {
            ref readonly var link = ref topology.Links[slot];
            foreach (var end in link.IsUp ? (ReadOnlySpan<int>)[link.A, link.B] : [])
            {
                if (!room.IsFree(slot, end))
                {
                    full.Add((slot, end));
                }
            }
        }

        var (copy, network) = (tree.Fork(), topology.Fork());
        return () => new DenseProblem(copy, network, network.Links.InOrder(), (link, to) => !full.Contains((link, to)));
    }

    private sealed class Search(LeastCostUpkeep upkeep, Func<DenseProblem> problem, int seed) : IUpkeepSearch
    {
        // Both are let go once they are used, since the upkeep remembers its last search.
        private Func<DenseProblem>? _problem = problem;
        private List<Placement> _found = [];

        public int MostMoves { get; init; }

        public double MovePrice { get; init; }

        /// <summary>Whether it saw a better tree than the moves allowed.</summary>
        public bool LackedMoves { get; private set; }

        public bool Run(CancellationToken cancellation)
        {
            (var dense, _problem) = (_problem!(), null);
            var search = new SteinerSearch(dense.Problem, dense.Start, MostMoves);
            search.Work(new Random(seed), Effort.Of(2 * search.UsualSteps, cancellation));
            LackedMoves = search.LacksMoves;
            _found = search.Best.Tree == dense.Start ? [] : dense.ToPlacements(search.Best.Tree);
            return _found.Count > 0;
        }

        public Proposal Propose(int mostMoves)
        {
            (var found, _found) = (_found, []);
            return new Proposal(found, Math.Min(mostMoves, MostMoves), MovePrice);
        }

        public void NoteAdopted(int moves) => upkeep._searchesLeft = FruitlessSearches;
    }
}

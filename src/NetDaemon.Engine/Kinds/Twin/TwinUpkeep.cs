using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Twin;

/// <summary>Searches one tree of a pair once after each change, and again when more moves are left.</summary>
internal sealed class TwinUpkeep(PairKeeping keeping, int side) : ITreeUpkeep
{
    private const int Rounds = 24;

    private (long Version, int Moves) _searched = (-1, 0);

    public bool IsServing => false;

    public int? MovesNeeded(int movesPerMinute, bool isBusy) => keeping.Steps.IsUnderWay ? null
        : _searched.Version != keeping.Version ? 1
        : _searched.Moves < movesPerMinute ? movesPerMinute
        : null;

    public void Revisit(int node) => _searched = (-1, 0);

    public IUpkeepSearch? Next(int movesLeft, int movesPerMinute, bool isBusy)
    {
        if (!(MovesNeeded(movesPerMinute, isBusy) <= movesLeft))
        {
            return null;
        }

        _searched = (keeping.Version, movesLeft);
        return new Search(new TwinSearch(keeping, side, movesLeft), (int)keeping.Version);
    }

    private sealed class Search(TwinSearch search, int seed) : IUpkeepSearch
    {
        public bool Run(CancellationToken cancellation)
        {
            var round = 0;
            search.Rebuild(cancellation);
            search.Work(new Random(seed), () => cancellation.IsCancellationRequested || round++ >= Rounds ? 1 : 0);
            return search.HasGained;
        }

        public Proposal Propose(int mostMoves) => new(search.Findings(), mostMoves);

        public void NoteAdopted(int moves)
        {
        }
    }
}

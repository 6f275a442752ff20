namespace NetDaemon.Engine.Trees;

/// <summary>
/// Chooses the short searches that improve one tree between requests. It follows the places that each revision changes,
/// and is a cache like its keeper. Only for the network's writer.
/// </summary>
internal interface ITreeUpkeep
{
    /// <summary>Whether the next search is for waiting nodes.</summary>
    bool IsServing { get; }

    /// <summary>How many moves must be left for the next search; null where there is nothing to search for.</summary>
    /// <param name="isBusy">Whether requests keep coming. Small gains then wait until they stop.</param>
    int? MovesNeeded(int movesPerMinute, bool isBusy);

    /// <summary>Searches around a node again, since a way through it may now be relied on.</summary>
    void Revisit(int node);

    /// <summary>Null where it turns out that there is nothing to search for, or that too few moves are left.</summary>
    IUpkeepSearch? Next(int movesLeft, int movesPerMinute, bool isBusy);
}

/// <summary>One short search, which holds a copy of all that it needs.</summary>
internal interface IUpkeepSearch
{
    /// <summary>Runs off the writer, and says whether it found anything.</summary>
    bool Run(CancellationToken cancellation);

    /// <summary>What it found. Only for the writer.</summary>
    Proposal Propose(int mostMoves);

    /// <summary>Says that the tree took over some of the proposal. Only for the writer.</summary>
    void NoteAdopted(int moves);
}

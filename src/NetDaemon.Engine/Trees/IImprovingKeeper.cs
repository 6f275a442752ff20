using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>The keeper of a kind that is not exact, so that a search may find a better tree.</summary>
internal interface IImprovingKeeper : ITreeKeeper
{
    /// <summary>From when it is first asked for, it follows the tree's changes.</summary>
    ITreeUpkeep Upkeep { get; }

    /// <summary>A cost that no tree over the nodes that are served can beat; after a search, its best tree's.</summary>
    double LowerBound(CancellationToken cancellation);

    /// <summary>Only on a fork, since the search changes what the keeper holds.</summary>
    /// <param name="mayUnserve">As in a <see cref="Proposal"/>.</param>
    ITreeSearch StartSearch(int mostMoves, bool mayUnserve);

    /// <summary>
    /// Between requests, takes over the parts of a proposal that still improve the tree, which the next
    /// <see cref="ITreeKeeper.React"/> reports. False where no part does.
    /// </summary>
    bool TryAdopt(Proposal proposal, CancellationToken cancellation);
}

/// <summary>One search for a better tree.</summary>
internal interface ITreeSearch
{
    /// <summary>For any thread.</summary>
    (double Cost, int Moves, int Attached) Best { get; }

    /// <summary>A lower bound that the search has come across. For any thread.</summary>
    double Bound => 0;

    /// <summary>Tries a tree that is built afresh. It comes before <see cref="Work"/>, on one thread.</summary>
    void Rebuild(CancellationToken cancellation);

    /// <summary>For any number of threads. It ends when the share of the time that is over reaches 1.</summary>
    void Work(Random random, Func<double> elapsed);

    /// <summary>The parts of the tree that changed.</summary>
    List<Placement> Findings();
}

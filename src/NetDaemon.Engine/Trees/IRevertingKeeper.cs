namespace NetDaemon.Engine.Trees;

/// <summary>Nodes that are to go home together. That makes no loop, and gives each a way to a root.</summary>
/// <param name="IsWhole">Whether no node that shares a region with these still waits for a failure to end.</param>
/// <param name="MayWaitAgain">Attached nodes that waited before the failure.</param>
/// <param name="MustNotWorsen">Whether a tree that is worse than the present one is refused.</param>
internal sealed record Returning(
    OrderedDictionary<int, SlotPlacement> Homes, bool IsWhole, List<int> MayWaitAgain, bool MustNotWorsen);

/// <summary>A keeper that can take a tree back to where it was. Its calls come between requests.</summary>
internal interface IRevertingKeeper : ITreeKeeper
{
    /// <summary>Whether the tree's rules still allow a node this place, of which all parts are up.</summary>
    bool MayReturn(int node, SlotPlacement home);

    /// <summary>A number that is the same for nodes whose moves can stand in each other's way.</summary>
    int RegionOf(int node);

    /// <summary>
    /// Makes the moves if the tree then keeps its promises, and gives null. Otherwise it changes nothing, and gives the
    /// nodes that it could not leave where they were put, as far as it knows them.
    /// </summary>
    List<int>? Return(Returning returning, SharedWork shared, CancellationToken cancellation);
}

/// <summary>The keeper of a kind with a bandwidth, whose tree may be sent home together with others.</summary>
internal interface IReplannedKeeper : IRevertingKeeper
{
    /// <summary>Between requests, takes over placements that it has not made, and holds them to its promises.</summary>
    void TakeOver(SharedWork shared, CancellationToken cancellation);
}

/// <summary>The keeper of an exact kind, whose tree may fall short of the optimum by its tolerance.</summary>
internal interface ITolerantKeeper : ITreeKeeper
{
    /// <summary>Between requests, moves to the optimum if that is better and takes at most so many moves.</summary>
    bool TryOptimum(int mostMoves, SharedWork shared, CancellationToken cancellation);
}

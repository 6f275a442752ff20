using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Trees;

/// <summary>The kind of a pair's second tree. It keeps the first one too, for as long as the pair lasts.</summary>
internal interface IPairKind : ITreeKind
{
    /// <summary>For either tree, also in the middle of the request that makes the pair.</summary>
    ITreeKeeper Resume(Tree tree, Tree partner, Topology topology);
}

/// <summary>
/// The keeper of one tree of a pair. Some of a pair's changes take several revisions, since only one tree may move in
/// each. These calls come between requests, and concern both trees.
/// </summary>
internal interface IPairKeeper : ITreeKeeper
{
    /// <summary>On the host's clock.</summary>
    TimeSpan NextStepAt { get; set; }

    /// <summary>False where it is known that <see cref="TryStep"/> has nothing to do.</summary>
    bool MayHaveStep(ulong revision);

    /// <summary>Moves one tree, so that the pair comes to share no more than it must, or comes home.</summary>
    bool TryStep(ulong revision, SharedWork shared, CancellationToken cancellation);

    /// <summary>
    /// For homes that neither tree can return to alone: plans the steps that take both home. False where they never
    /// will, so that the homes may be forgotten.
    /// </summary>
    /// <param name="isSteady">Whether a place is up, and has been for long enough.</param>
    bool MayReturnTogether(Func<int, SlotPlacement, bool> isSteady, SharedWork shared);
}

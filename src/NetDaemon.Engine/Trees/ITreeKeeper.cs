using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// Keeps one tree to its promises. Whatever it remembers is only a cache: a keeper that resumes from the same
/// topology and placements must go on to make the same decisions. A keeper that has thrown is dropped.
/// </summary>
internal interface ITreeKeeper
{
    /// <summary>A tree whose placements are decided with this one's. The two always react together.</summary>
    Tree? Partner => null;

    /// <summary>
    /// Whether these changes can matter to the tree. If not, and its definition stays, <see cref="React"/> is skipped.
    /// </summary>
    bool IsAffectedBy(RequestChanges changes);

    /// <summary>Whether a waiting node may gain a way, now that there is room to enter a node by a link.</summary>
    bool MayGainFrom(int link, int to) => true;

    /// <summary>
    /// Brings the tree's placements in line with one request, whose events have all been made. The tree's definition
    /// before the request is its <see cref="Tree.PreviousDefinition"/>. A tree with a <see cref="Tree.Room"/> or a
    /// partner may react again in the same request. If it was only woken, it must serve another node or change nothing.
    /// </summary>
    /// <returns>The tree's objective, and the sum of its links' costs.</returns>
    (double Objective, double Cost) React(RequestChanges changes, SharedWork shared, CancellationToken cancellation);

    /// <summary>
    /// Rejects an event that has just been made, if the tree cannot bear it. It is shown the updates of its own tree,
    /// and the events that may leave a node without a position.
    /// </summary>
    void RequireBearable(Event change)
    {
    }

    /// <summary>A hint that requests at some nodes are about to come. A slot of -1 is none.</summary>
    void Prefetch(ReadOnlySpan<int> nodes)
    {
    }
}

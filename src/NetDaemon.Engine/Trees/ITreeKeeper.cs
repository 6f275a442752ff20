using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// Keeps one tree to its promises. Whatever it remembers is only a cache: a keeper that resumes from the same
/// topology and placements must go on to make the same decisions. A keeper that has thrown is dropped.
/// </summary>
internal interface ITreeKeeper
{
    /// <summary>
    /// Whether these changes can matter to the tree. If not, and its definition stays, <see cref="React"/> is skipped.
    /// </summary>
    bool IsAffectedBy(RequestChanges changes);

    /// <summary>
    /// Brings the tree's placements in line with one request, whose events have all been made. The tree's definition
    /// before the request is its <see cref="Tree.PreviousDefinition"/>.
    /// </summary>
    /// <returns>The tree's objective, and the sum of its links' costs.</returns>
    (double Objective, double Cost) React(RequestChanges changes, SharedWork shared, CancellationToken cancellation);
}

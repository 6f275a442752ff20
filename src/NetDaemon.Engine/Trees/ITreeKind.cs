using NetDaemon.Engine.Topologies;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>A kind of tree. <see cref="TreeKinds"/> lists them.</summary>
internal interface ITreeKind
{
    /// <summary>
    /// Checks what is particular to the kind, against the topology as it is at the create_tree event. Later events
    /// may still reject the request, so the tree is built by the keeper's first <see cref="ITreeKeeper.React"/>.
    /// </summary>
    ITreeKeeper Create(string field, TreeSpec spec, Tree tree, Topology topology, SharedWork shared);

    /// <summary>Takes over a tree as it stands, between requests: after a restart, or for a preview.</summary>
    ITreeKeeper Resume(Tree tree, Topology topology, SharedWork shared);
}

/// <summary>
/// Keeps one tree to its promises. Whatever it remembers is only a cache: a keeper that resumes from the same
/// topology and seating must go on to make the same decisions.
/// </summary>
internal interface ITreeKeeper
{
    /// <summary>
    /// Brings the tree's seating in line with one request, whose events have all been made. What they changed is
    /// in the topology's <see cref="SlotTable{T}.Changed"/> and in <see cref="Tree.PreviousDefinition"/>.
    /// </summary>
    /// <returns>The tree's objective, and the sum of its links' costs.</returns>
    (double Objective, double Cost) React(CancellationToken cancellation);
}

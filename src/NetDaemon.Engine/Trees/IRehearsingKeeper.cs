using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// A keeper that can take a small reaction back. A preview then need not build a second one, which takes time by the
/// size of the network. The changes are only failures, returns and removals.
/// </summary>
internal interface IRehearsingKeeper : ITreeKeeper
{
    bool MayRehearse(RequestChanges changes);

    /// <summary>Reacts, and gives what takes that back once the topology and the placements have been undone.</summary>
    Action Rehearse(RequestChanges changes);
}

using NetDaemon.Storage.V1;
using NetDaemon.V1;
using Kind = NetDaemon.V1.Event.KindOneofCase;

namespace NetDaemon.Engine.Snapshots;

/// <summary>
/// Tells the moves whose old way still carries packets. That follows from a commit's events, so nothing is stored for
/// it, and every daemon says the same to every router.
/// </summary>
internal static class PlannedMoves
{
    public static bool IsPlanned(Commit commit, TreeDelta delta) => Continues(delta) && BreaksNothing(commit);

    /// <param name="deltas">Copies of the commit's own, which are shared.</param>
    public static void Mark(Commit commit, List<TreeDelta> deltas)
    {
        if (deltas.Count > 0 && BreaksNothing(commit))
        {
            deltas.ForEach(delta => delta.Planned = Continues(delta));
        }
    }

    private static bool Continues(TreeDelta delta) => delta is { Spec: null, Deleted: false };

    private static bool BreaksNothing(Commit commit) => commit.Events.All(change => change.KindCase switch
    {
        Kind.Leave or Kind.RemoveLink => false,
        Kind.FailNode or Kind.FailLink => change.Cause == CauseNames.Drain,
        _ => true,
    });
}

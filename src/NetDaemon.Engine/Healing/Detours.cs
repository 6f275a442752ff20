using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;
using Kind = NetDaemon.V1.Event.KindOneofCase;

namespace NetDaemon.Engine.Healing;

/// <summary>Why a revision moves nodes.</summary>
internal enum MoveCause
{
    /// <summary>A join, a leave or an update. The new places are the plan.</summary>
    Change,

    /// <summary>A failure or a restore. The new places are detours.</summary>
    Failure,

    /// <summary>A search found a better tree.</summary>
    Improvement,

    /// <summary>Reverting, which sees to the homes itself.</summary>
    Revert,
}

/// <summary>Gives a home to each node that a failure moves, and takes it away once the node is back.</summary>
internal static class Detours
{
    public static MoveCause CauseOf(IList<Event> events)
    {
        for (var index = 0; index < events.Count; index++)
        {
            if (events[index].KindCase is Kind.FailNode or Kind.RestoreNode or Kind.FailLink or Kind.RestoreLink)
            {
                return MoveCause.Failure;
            }
        }

        return MoveCause.Change;
    }

    /// <summary>A node that began to wait later, for a join or an update, has a home with no reason.</summary>
    public static bool WaitedBefore(Placement home) => home.Reason != UnattachedReason.Unspecified;

    /// <summary>Comes after the tree's keeper has reacted.</summary>
    public static void Follow(Tree tree, MoveCause cause, Topology topology)
    {
        if (!tree.Definition.Reverts)
        {
            if (tree.Homes.Count > 0)
            {
                tree.Homes.ForgetAll();
            }

            return;
        }

        var hadHomes = tree.Homes.Count > 0;
        tree.Looks.SeenChange = cause == MoveCause.Revert ? tree.Looks.SeenChange : null;
        if (tree.PreviousDefinition is null || cause == MoveCause.Revert || (!hadHomes && cause != MoveCause.Failure))
        {
            return;
        }

        // While nothing else changes, the tree must be able to go back whole, so improving it is a detour too.
        var isDetour = cause == MoveCause.Failure
            || (cause == MoveCause.Improvement && tree.Definition.Improves && !tree.Looks.HasPlanChanged);
        tree.Looks.HasPlanChanged =
            hadHomes && (tree.Looks.HasPlanChanged || (!isDetour && tree.Placements.Changed.Count > 0));
        Record(tree, isDetour, topology);

        // To serve a node that waited, and move no other, is no detour.
        if (!hadHomes && tree.Homes.All.All(home => home.State == PlacementState.Unattached))
        {
            tree.Homes.ForgetAll();
        }
    }

    public static void Record(Tree tree, bool isDetour, Topology topology)
    {
        foreach (var (node, before) in tree.Placements.Changed)
        {
            var (id, now) = (topology.Nodes[node].Id, tree.Placements[node]);
            var isNew =
                topology.Nodes.Changed.TryGetValue(node, out var was) && was.Order != topology.Nodes[node].Order;
            if (isNew || (tree.Homes.Of(id) is { } home && IsAt(home, now, topology)))
            {
                tree.Homes.Forget(id);
            }
            else if (tree.Homes.Of(id) is null && now != before && isDetour)
            {
                tree.Homes.Set(before.ToPlacement(node, default, topology));
            }

            if (now.IsWaiting && (isNew || (!isDetour && !before.IsWaiting)) && tree.Homes.Of(id) is null)
            {
                tree.Homes.Set(new Placement { Node = id, State = PlacementState.Unattached });
            }
        }
    }

    private static bool IsAt(Placement home, SlotPlacement now, Topology topology) => home.State switch
    {
        PlacementState.Removed => !now.IsHeld,
        PlacementState.Unattached => now.IsWaiting && WaitedBefore(home),
        _ => now.IsAttached
            && home.Parent == (now.HasParent ? topology.Nodes[now.Parent].Id : "")
            && home.Link == (now.Link >= 0 ? topology.Links[now.Link].Id : ""),
    };
}

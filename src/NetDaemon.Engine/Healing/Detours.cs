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

    /// <summary>Reverting, which updates the homes itself.</summary>
    Revert,

    /// <summary>A step of a pair. It belongs to the outage that the pair is in, if there is one.</summary>
    Mending,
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

    /// <summary>A home in slots; null where it is no place in the tree, or its node, parent or link is gone.</summary>
    public static SlotPlacement? PlaceOf(Placement home, Topology topology)
    {
        var parent = home.Parent.Length > 0 ? topology.Nodes.Find(home.Parent) : -1;
        var link = home.Link.Length > 0 ? topology.Links.Find(home.Link) : -1;
        var isGone = topology.Nodes.Find(home.Node) < 0
            || (home.Parent.Length > 0 && parent < 0) || (home.Link.Length > 0 && link < 0);
        return isGone || home.State != PlacementState.Attached ? null
            : parent < 0 ? SlotPlacement.Root
            : SlotPlacement.Under(parent, link);
    }

    // A declared link hides the implicit one between its ends, which is then gone and not down.
    public static bool IsUp(int node, SlotPlacement place, Topology topology) => topology.Nodes[node].IsUp
        && (!place.HasParent || (topology.Nodes[place.Parent].IsUp && (place.Link >= 0
            ? topology.Links[place.Link].IsUp
            : topology.HasImplicitLink(node, place.Parent) || topology.LinksBetween(node, place.Parent).Count > 0)));

    /// <summary>Comes after the tree's keeper has reacted.</summary>
    public static void Follow(Tree tree, MoveCause cause, Topology topology)
    {
        if (!tree.Definition.Reverts)
        {
            if (tree.Homes.Count > 0)
            {
                tree.ForgetAllHomes();
            }

            return;
        }

        var hadHomes = tree.Homes.Count > 0;
        if (cause == MoveCause.Mending)
        {
            var isInOutage = tree.Keeper!.Partner is { } partner && (hadHomes || partner.Homes.Count > 0);
            cause = isInOutage ? MoveCause.Failure : MoveCause.Change;
        }

        cause = cause == MoveCause.Revert && HasFollowedOthers(tree, topology) ? MoveCause.Failure : cause;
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
        if (hadHomes && cause == MoveCause.Failure)
        {
            RecordInterims(tree, topology);
        }

        Record(tree, isDetour, topology);

        // To serve a node that waited, and move no other, is no detour, unless it may have taken another's room.
        if (tree.Homes.Count == 0
            || (!hadHomes && tree.Room is null && tree.Homes.All.All(home => home.State == PlacementState.Unattached)))
        {
            tree.ForgetAllHomes();
        }
    }

    public static void Record(Tree tree, bool isDetour, Topology topology)
    {
        foreach (var (node, before) in tree.Placements.Changed)
        {
            var (id, now) = (topology.Nodes[node].Id, tree.Placements[node]);
            var isNew =
                topology.Nodes.Changed.TryGetValue(node, out var was) && was.Order != topology.Nodes[node].Order;
            if (isNew)
            {
                tree.ForgetHome(id);
            }
            else if (tree.Homes.Of(id) is { } home && IsAt(home, now, topology))
            {
                tree.Homes.Forget(id);
            }
            else if (!tree.Homes.HadBefore(id) && now != before && isDetour)
            {
                tree.Homes.Set(before.ToPlacement(node, default, topology));
            }
            else if (isDetour && tree.Homes.Of(id) is null && tree.Homes.Before(id) is { } left
                && !IsAt(left, now, topology))
            {
                // It may have been at home earlier in this revision, as a relay is before it becomes spare.
                tree.Homes.Set(left);
            }

            if (tree.InterimHomes.Of(id) is { } interim && IsAt(interim, now, topology))
            {
                tree.InterimHomes.Forget(id);
            }

            if (now.IsWaiting && (isNew || (!isDetour && !before.IsWaiting)) && tree.Homes.Of(id) is null)
            {
                tree.Homes.Set(new Placement { Node = id, State = PlacementState.Unattached });
            }
        }
    }

    /// <summary>Whether a tree has moved because others have gone home, and so left room or taken it.</summary>
    private static bool HasFollowedOthers(Tree tree, Topology topology) => tree.Room is { } room
        && (room.WasPreempted || tree.Placements.Moved().Any(node =>
            tree.Placements.Before(node).IsWaiting && !tree.Homes.HadBefore(topology.Nodes[node].Id))
            || (!tree.HasNewHomes && tree.Placements.Moved().Length > 0));

    /// <summary>A node keeps the first that it got, unless that is down now, and so may be for long.</summary>
    private static void RecordInterims(Tree tree, Topology topology)
    {
        foreach (var (node, before) in tree.Placements.Changed)
        {
            var id = topology.Nodes[node].Id;
            if (before.HasParent && before != tree.Placements[node]
                && (tree.InterimHomes.Of(id) is not { } interim || !IsUp(interim, topology)))
            {
                tree.InterimHomes.Set(before.ToPlacement(node, default, topology));
            }
        }
    }

    private static bool IsUp(Placement home, Topology topology) =>
        PlaceOf(home, topology) is { } place && IsUp(topology.Nodes.Find(home.Node), place, topology);

    private static bool IsAt(Placement home, SlotPlacement now, Topology topology) => home.State switch
    {
        PlacementState.Removed => !now.IsHeld,
        PlacementState.Unattached => now.IsWaiting && WaitedBefore(home),
        _ => now.IsAttached
            && home.Parent == (now.HasParent ? topology.Nodes[now.Parent].Id : "")
            && home.Link == (now.Link >= 0 ? topology.Links[now.Link].Id : ""),
    };
}

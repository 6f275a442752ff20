using NetDaemon.V1;
using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing.Promises;

/// <summary>What shortest-path and least-cost trees both promise.</summary>
internal static class SourceTreePromises
{
    public static void CheckShape(TreeStep step, SourceView view)
    {
        var tree = step.Tree;
        HashSet<string> members = [view.Source, .. view.Receivers];
        Holds(members.All(tree.Placements.ContainsKey), "Whole", "a member has no placement");
        Holds(tree.IsAttached(view.Source) == step.After.IsUp(view.Source), "Valid", "the source is misplaced");
        Holds(tree.Attached.All(held => held.Parent != "" || held.Node == view.Source), "Valid", "wrong roots");
        Holds(
            members.SelectMany(tree.WayUp).ToHashSet().IsSupersetOf(tree.Placements.Keys),
            "Optimal",
            "a node serves no member");
        foreach (var waiting in tree.Waiting)
        {
            var old = step.Old?.Placements.GetValueOrDefault(waiting.Node);
            var reason = old is { State: PlacementState.Unattached } ? old.Reason
                : !step.After.IsUp(waiting.Node) ? UnattachedReason.NodeDown
                : view.ReachedInTime(view.Usable).Contains(waiting.Node) ? UnattachedReason.NoBandwidth
                : view.Distances(view.Usable).ContainsKey(waiting.Node) ? UnattachedReason.TooFar
                : UnattachedReason.NoPath;
            Holds(waiting.Reason == reason, "Reason", $"{waiting.Node} waits for {reason}, not {waiting.Reason}");
        }
    }
}

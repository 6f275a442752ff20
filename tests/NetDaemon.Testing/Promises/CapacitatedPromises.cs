using NetDaemon.V1;
using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing.Promises;

internal static class CapacitatedPromises
{
    public static void Check(TreeStep step, uint optimizedMoves)
    {
        var (view, tree) = (new CapacitatedView(step.After, step.Tree.Spec), step.Tree);
        var loads = view.Loads(tree);
        Holds(tree.Placements.Count == step.After.Nodes.Count, "Whole", "some node neither is attached nor waits");
        var tops = tree.Attached.Where(top => top.Parent.Length == 0).Select(top => top.Node).ToHashSet();
        Holds(tops.SetEquals(view.Roots), "Valid", "the nodes without a parent are not the roots that are up");
        Holds(tree.Summary.Objective == tree.Summary.Cost, "Summary", "the objective is not the cost");
        foreach (var placement in tree.Attached.Where(placement => placement.Parent.Length > 0))
        {
            Holds(loads[placement.Node] <= Math.Min(view.Capacity, view.UplinkOf(placement).Capacity),
                "Within capacity", $"{placement.Node} carries {loads[placement.Node]}");
        }

        var constraints = new ConstraintPromises(tree, view);
        if (constraints.Any)
        {
            constraints.CheckKept();
        }

        CheckWaiting(step, view, loads, constraints);
        if (step is { MustBeCalm: true, Old: not null })
        {
            CheckCalm(step, step.Old, view, constraints, Math.Max(view.Settings.MoveBudget, optimizedMoves));
        }
        else if (step.Old is null && !constraints.Any
            && step.Events[^1].CreateTree is { Capacitated: { Initial: [], RespectLinkCapacity: false } } last
            && last.Name == tree.Spec.Name)
        {
            CheckGoodStart(tree, view);
        }
    }

    private static void CheckWaiting(
        TreeStep step, CapacitatedView view, Dictionary<string, decimal> loads, ConstraintPromises constraints)
    {
        var tree = step.Tree;
        var reachable = new Lazy<HashSet<string>>(() => [.. view.Grow(byDistance: false).Nodes.Keys]);
        foreach (var waiting in tree.Waiting)
        {
            var withRoom = view.WaysFrom(waiting.Node).FindAll(way =>
                tree.IsAttached(way.To) && view.RoomOver(way, tree, loads) >= view.DemandOf(waiting.Node));
            var open = withRoom.Find(way => constraints.Allows(waiting.Node, way));
            Holds(open is null, "Nobody waits needlessly", $"{waiting.Node} could take {open}");

            var before = step.Old?.Placements.GetValueOrDefault(waiting.Node);
            var reason = before is { State: PlacementState.Unattached } ? before.Reason
                : !step.After.IsUp(waiting.Node) ? UnattachedReason.NodeDown
                : withRoom.Count > 0 ? UnattachedReason.Constraints
                : reachable.Value.Contains(waiting.Node) ? UnattachedReason.NoCapacity
                : UnattachedReason.NoPath;
            Holds(waiting.Reason == reason, "Reason", $"{waiting.Node} waits for {reason}, not {waiting.Reason}");
            if (reason == UnattachedReason.Constraints && before?.State != PlacementState.Unattached)
            {
                constraints.CheckTold(waiting, withRoom);
            }
        }
    }

    private static void CheckCalm(
        TreeStep step, TreeMirror old, CapacitatedView view, ConstraintPromises constraints, uint budget)
    {
        var left = step.Events.Select(change => change.Leave?.Id).ToHashSet();
        var working = new TreeMirror(old.Spec);
        foreach (var placement in old.Attached)
        {
            var way = old.WayUp(placement.Node);
            var root = way.FindIndex(view.IsRoot);
            if (root >= 0 && way[..(root + 1)].All(node => step.After.IsUp(node) && !left.Contains(node))
                && way[..root].All(node => TreePromises.IsUsable(old.Placements[node], step.Tree.Spec, step.After)))
            {
                working.Placements[placement.Node] = root == 0
                    ? new Placement(placement) { Parent = "", Link = "" }
                    : placement;
            }
        }

        if (constraints.Any && constraints.MayMove(working))
        {
            return;
        }

        var loads = view.Loads(working);
        var members = working.Attached.Where(placement => placement.Parent.Length > 0).ToList();
        var shedding = members
            .Where(member => loads[member.Node] > Math.Min(view.Capacity, view.UplinkOf(member).Capacity))
            .Select(member => working.WayUp(member.Node)[^2]).ToHashSet();
        var joined = step.Events.Select(change => change.Join?.Node.Id).ToHashSet();
        var moved = members.Where(member => !shedding.Contains(working.WayUp(member.Node)[^2]))
            .Where(member => budget > 0
                ? step.Tree.ParentOf(member.Node) != member.Parent
                : !step.Tree.Placements[member.Node].Equals(member))
            .Select(member => member.Node).ToList();
        bool IsTakenOver(string node) =>
            view.Settings.Heuristic == JoinHeuristic.Bsa
                && step.Tree.WayUp(node) is [.., var gate, _]
                && joined.Contains(gate);
        Holds(
            moved.Count(node => !IsTakenOver(node)) <= budget,
            "Calm",
            $"{string.Join(", ", moved)} moved, though their ways worked");
        Holds(
            members.All(member =>
                shedding.Contains(working.WayUp(member.Node)[^2]) || step.Tree.IsAttached(member.Node)),
            "Calm", "a node whose way worked was made to wait");
    }

    private static void CheckGoodStart(TreeMirror tree, CapacitatedView view)
    {
        if (view.Terminals.Sum(view.DemandOf) <= view.Capacity)
        {
            var spanning = view.Grow(byDistance: false).Nodes;
            Holds(
                tree.Summary.Attached == spanning.Count
                    && IsClose(tree.Summary.Cost, spanning.Values.Sum(node => node.Key)),
                "A good start", "the demand fits, and the tree is not a minimum spanning tree");
        }

        var (paths, hasTies) = view.Grow(byDistance: true);
        string GateOf(string node) => view.IsRoot(paths[node].Parent) ? node : GateOf(paths[node].Parent);
        var fits = paths.Keys.Where(node => !view.IsRoot(node))
            .GroupBy(GateOf)
            .All(cluster => cluster.Sum(view.DemandOf) <= view.Capacity);
        Holds(
            hasTies || !fits || tree.Summary.Attached == paths.Count,
            "A good start",
            "the shortest-path tree fits, and someone waits");
    }
}

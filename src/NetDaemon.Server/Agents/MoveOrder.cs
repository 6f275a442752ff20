using NetDaemon.Engine;
using NetDaemon.V1;

namespace NetDaemon.Server.Agents;

/// <summary>
/// The order in which routers take their new parents in a planned move. A router's step is the number of changed
/// placements on its new path from the root, so when its turn comes, that whole path carries packets and stays as it
/// is. That rules out both a gap and a loop. Trees whose traffic flows both ways have one last step together.
/// </summary>
internal static class MoveOrder
{
    /// <summary>The trees in which each node takes each step. Step 0 is that of all whom the move concerns.</summary>
    /// <param name="later">The deltas that lead from the move's revision to the state's, in order.</param>
    public static List<ILookup<string, string>> Of(
        List<TreeDelta> planned, IEnumerable<TreeDelta> later, NetworkState state)
    {
        List<(int Step, string Node, string Tree)> turns = [];
        var laterByTree = later.ToLookup(delta => delta.Tree);
        foreach (var delta in planned)
        {
            var concerned = delta.Changes.SelectMany(each => new[] { each.Node, each.Parent, each.PreviousParent })
                .Where(node => node != "").Distinct().ToList();
            turns.AddRange(concerned.Select(node => (0, node, delta.Tree)));
            var isShared = state.Trees.Find(delta.Tree) is { } tree
                && TreeTraits.Of(tree.Definition.Spec).Traffic == Traffic.Both;
            turns.AddRange(isShared
                ? concerned.Select(node => (int.MaxValue, node, delta.Tree))
                : StepsOf(delta, ParentsAfter(delta, laterByTree[delta.Tree], state))
                    .Select(turn => (turn.Step, turn.Node, delta.Tree)));
        }

        return
        [
            .. turns.GroupBy(turn => turn.Step).OrderBy(step => step.Key)
                .Select(step => step.ToLookup(turn => turn.Node, turn => turn.Tree)),
        ];
    }

    private static IEnumerable<(int Step, string Node)> StepsOf(TreeDelta delta, Func<string, string> parentOf)
    {
        var moved = delta.Changes.Where(change => change.State == PlacementState.Attached)
            .Select(change => change.Node).ToHashSet();
        Dictionary<string, int> steps = new() { [""] = 0 };
        Stack<string> path = [];
        foreach (var node in moved)
        {
            var above = node;
            for (; steps.TryAdd(above, 0); above = parentOf(above))
            {
                path.Push(above);
            }

            for (var step = steps[above]; path.TryPop(out var below);)
            {
                steps[below] = step += moved.Contains(below) ? 1 : 0;
            }

            yield return (steps[node], node);
        }
    }

    /// <summary>Each node's parent just after the delta, or empty. The first later change says what it was.</summary>
    private static Func<string, string> ParentsAfter(TreeDelta delta, IEnumerable<TreeDelta> later, NetworkState state)
    {
        var known = delta.Changes.ToDictionary(change => change.Node, change => change.Parent);
        foreach (var change in later.SelectMany(each => each.Changes))
        {
            known.TryAdd(change.Node, change.PreviousParent);
        }

        var (nodes, placements) = (state.Topology.Nodes, state.Trees.Find(delta.Tree)?.Placements);
        return node => known.GetValueOrDefault(node)
            ?? (nodes.Find(node) is >= 0 and var slot && placements?[slot] is { HasParent: true } held
                ? nodes[held.Parent].Id
                : "");
    }
}

using NetDaemon.Algorithms.Capacitated.Improving;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated;

/// <summary>Gives nodes their former uplinks back, together or not at all. Its cost goes by their subtrees.</summary>
/// <param name="mustNotWorsen">Whether a tree that serves fewer nodes, or as many at a higher cost, is refused.</param>
internal sealed class Reversion(LiveTree tree, bool mustNotWorsen)
{
    private readonly Clusters _clusters = tree.Clusters;
    private readonly Forest _forest = tree.Clusters.Forest;

    /// <summary>Null where the steps were taken. Otherwise those that had no room, which may be none.</summary>
    /// <param name="steps">For members and eligible nodes. They make no loop, and lead to a root.</param>
    /// <param name="mayDisplace">Whether other nodes may be moved to make room, such as newer ones.</param>
    /// <param name="mayWaitAgain">Members that give up their place where the steps need it.</param>
    public List<int>? Apply(List<(int Node, Hop Uplink)> steps, bool mayDisplace, List<int> mayWaitAgain)
    {
        var refused = Try(steps, [], mayDisplace: false);
        var isTaken = refused is null
            || (mayWaitAgain.Count > 0 && Try(steps, mayWaitAgain, mayDisplace: false) is null)
            || (mayDisplace && Try(steps, [], mayDisplace) is null)
            || (mayDisplace && mayWaitAgain.Count > 0 && Try(steps, mayWaitAgain, mayDisplace) is null);
        tree.Settle();
        return isTaken ? null : refused;
    }

    private List<int>? Try(List<(int Node, Hop Uplink)> steps, List<int> leaving, bool mayDisplace)
    {
        var plan = PlanMerge.WithDescendants(_forest, steps.Concat(leaving.Select(node => (node, Hop.None))));
        var old = plan.Keys.Select(node => (Node: node, Uplink: _forest.UplinkOf(node))).ToList();
        var (cost, waiting, gone) = (_forest.Cost, tree.Waiting.EligibleCount, leaving.ToHashSet());
        List<(int Node, Hop Uplink)> staying = [.. plan.Where(step => !gone.Contains(step.Key))
            .Select(step => (step.Key, gone.Contains(step.Value.To) ? Hop.None : step.Value))];
        tree.TakeOut(plan.Keys);
        leaving.ForEach(tree.Waiting.Add);
        tree.Hang(staying);

        var refused = steps.Where(IsElsewhere).Select(step => step.Node).ToList();
        var displaced = staying.Count(IsElsewhere);
        var (serves, servesMore) = (tree.Waiting.EligibleCount <= waiting, tree.Waiting.EligibleCount < waiting);
        var isWorthIt = displaced == 0 || (mayDisplace && (servesMore || displaced <= steps.Count));
        if (isWorthIt && refused.Count < steps.Count && tree.KeepsPins(plan.Keys)
            && old.TrueForAll(was => !was.Uplink.Exists || gone.Contains(was.Node) || _clusters.IsAttached(was.Node))
            && (!mustNotWorsen || servesMore || (serves && _forest.Cost <= cost)))
        {
            leaving.ForEach(tree.Waiting.Reconsider);
            return null;
        }

        tree.TakeOut(plan.Keys);
        old.FindAll(was => !was.Uplink.Exists).ForEach(was => tree.Waiting.Add(was.Node));
        tree.Hang(old.FindAll(was => was.Uplink.Exists));
        return refused;
    }

    private bool IsElsewhere((int Node, Hop Uplink) step) =>
        _forest.UplinkOf(step.Node) is var uplink && (uplink.To, uplink.Link) != (step.Uplink.To, step.Uplink.Link);
}

using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Improving;

/// <summary>Tries plans on a live tree, keeps those that improve it, and counts their moves.</summary>
/// <param name="homeOf">
/// The parent that a node has to keep unless a move is spent on it; -1 where it moves for free.
/// </param>
internal sealed class Mover(LiveTree tree, Func<int, int> homeOf, MoveTerms terms)
{
    private readonly Clusters _clusters = tree.Clusters;
    private readonly Forest _forest = tree.Clusters.Forest;

    /// <summary>How many nodes have a parent other than their home.</summary>
    public int Moves { get; set; }

    public int MovesAmong(IEnumerable<int> nodes) =>
        nodes.Count(node => homeOf(node) is >= 0 and var home && home != _forest.ParentOf(node));

    /// <summary>How many of some nodes may be away from home, given the others that are.</summary>
    public int MovesAllowedAmong(IEnumerable<int> nodes) => terms.Most - (Moves - MovesAmong(nodes));

    /// <summary>
    /// Applies a plan for members and waiting nodes, and repairs what does not fit. It stands if everyone who was
    /// served still is, the tree serves more or costs less, and the moves suffice; otherwise it is undone.
    /// </summary>
    public bool TryApply(List<(int Node, Hop Uplink)> steps)
    {
        var plan = PlanMerge.WithDescendants(_forest, steps)
            .Select(step => (Node: step.Key, Uplink: step.Value))
            .ToList();
        var (nodes, old) = (
            plan.ConvertAll(step => step.Node),
            plan.ConvertAll(step => (step.Node, Uplink: _forest.UplinkOf(step.Node))));
        var (cost, waiting, changed, elsewhere) =
            (_forest.Cost, tree.Waiting.EligibleCount, _clusters.Changed.Count, Moves - MovesAmong(nodes));
        tree.Replace(plan);
        var (moves, servesMore) = (elsewhere + MovesAmong(nodes), tree.Waiting.EligibleCount < waiting);
        var isBetter = moves <= terms.Most && tree.KeepsPins(nodes)
            && (servesMore || _forest.Cost + (Math.Max(moves - Moves, 0) * terms.Price) < cost)
            && ((servesMore && terms.MayUnserve)
                || old.TrueForAll(was => !was.Uplink.Exists || _clusters.IsAttached(was.Node)))
            && (servesMore || MayRelyOnNewWays(old));
        if (!isBetter)
        {
            tree.Replace(old);
            _clusters.Changed.RemoveRange(changed, _clusters.Changed.Count - changed);
        }

        Moves = elsewhere + MovesAmong(nodes);
        tree.Settle();
        return isBetter;
    }

    /// <summary>
    /// Applies what still holds of a plan that was made for the tree as it once was; false where nothing does.
    /// </summary>
    public bool TryMerge(List<(int Node, Hop Uplink)> plan)
    {
        var parts = PlanMerge.Parts(tree, plan);
        var applied = parts.FindAll(TryApply).Count;

        // Crossings and the roots' limits tie clusters together, so parts that fail alone may hold together.
        var isTied = (tree.Limits.NoCrossings || tree.Limits.LimitsRoots) && parts.Count - applied > 1;
        return (isTied && TryApply([.. PlanMerge.Parts(tree, plan).SelectMany(part => part)])) || applied > 0;
    }

    private bool MayRelyOnNewWays(List<(int Node, Hop Uplink)> old)
    {
        if (terms.MayRelyOn is not { } mayRelyOn)
        {
            return true;
        }

        HashSet<int> asked = [];
        foreach (var (moved, _) in old.Where(was => was.Uplink != _forest.UplinkOf(was.Node)))
        {
            for (var node = moved; _forest.ParentOf(node) >= 0 && asked.Add(node); node = _forest.ParentOf(node))
            {
                if (!mayRelyOn(node, _forest.UplinkOf(node)))
                {
                    return false;
                }
            }
        }

        return true;
    }
}

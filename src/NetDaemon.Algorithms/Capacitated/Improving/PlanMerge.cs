using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Capacitated.Improving;

/// <summary>Fits a plan to a tree that may have changed since the plan was made.</summary>
internal static class PlanMerge
{
    /// <summary>Adds whatever hangs below a plan's nodes, with the uplinks that it has.</summary>
    public static OrderedDictionary<int, Hop> WithDescendants(Forest forest, IEnumerable<(int Node, Hop Uplink)> plan)
    {
        var steps = new OrderedDictionary<int, Hop>(plan.Select(step => KeyValuePair.Create(step.Node, step.Uplink)));
        for (var index = 0; index < steps.Count; index++)
        {
            forest.ChildrenOf(steps.GetAt(index).Key).ForEach(child => steps.TryAdd(child, forest.UplinkOf(child)));
        }

        return steps;
    }

    /// <summary>
    /// Splits a plan into parts that share no cluster, old or new, so that each can be applied alone. The part that
    /// serves most for a move comes first, and then the one that saves most for a move. Nodes that are gone are
    /// dropped, uplinks that no longer work are left to a repair, and nodes that joined since keep their parent.
    /// </summary>
    public static List<List<(int Node, Hop Uplink)>> Parts(LiveTree tree, List<(int Node, Hop Uplink)> plan)
    {
        var (clusters, forest) = (tree.Clusters, tree.Clusters.Forest);
        var steps = WithDescendants(
            forest, plan.Where(step => clusters[step.Node] == NodeStatus.Member || tree.Waiting.IsEligible(step.Node)));
        var planned = plan.Select(step => step.Node).ToHashSet();
        var parts = new UnionFind(steps.Count);
        var trunks = new Dictionary<int, int>();
        for (var index = 0; index < steps.Count; index++)
        {
            var (node, uplink) = steps.GetAt(index);

            // A parent that the plan took to stay put, and that now moves too, might close a loop.
            var isSafe = uplink.Exists && (steps.ContainsKey(uplink.To)
                ? planned.Contains(uplink.To) || !planned.Contains(node)
                : clusters.IsAttached(uplink.To));
            uplink = isSafe && clusters.Network.CostOf(node, uplink.To, uplink.Link) is { } cost
                ? uplink with { Cost = cost }
                : Hop.None;
            steps.SetAt(index, uplink);
            foreach (var parent in (ReadOnlySpan<int>)[uplink.To, forest.ParentOf(node)])
            {
                if (steps.IndexOf(parent) is >= 0 and var place)
                {
                    parts.Union(index, place);
                }
                else if (parent >= 0 && clusters[parent] == NodeStatus.Member
                    && !trunks.TryAdd(clusters.TopOf(parent), index))
                {
                    parts.Union(index, trunks[clusters.TopOf(parent)]);
                }
            }
        }

        return [.. steps.Index()
            .GroupBy(step => parts.Find(step.Index), step => (Node: step.Item.Key, Uplink: step.Item.Value))
            .Where(part => part.Any(step => step.Uplink != forest.UplinkOf(step.Node)))
            .Select(part => part.ToList())
            .OrderBy(LossForMove)];

        (double Waiting, double Cost) LossForMove(List<(int Node, Hop Uplink)> part)
        {
            var served = part.Count(step => step.Uplink.Exists && forest.ParentOf(step.Node) < 0);
            var moves = Math.Max(part.Count(step => step.Uplink.To != forest.ParentOf(step.Node)) - served, 0.5);
            return (-served / moves, part.Sum(step => AddedCost(step.Node, step.Uplink)) / moves);
        }

        double AddedCost(int node, Hop uplink) =>
            uplink.Exists && forest.UplinkOf(node) is { Exists: true } old ? uplink.Cost - old.Cost : 0;
    }
}

using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Repair;

/// <summary>Cuts off what breaks a tree's limits after nodes have moved, grown or become roots.</summary>
internal sealed class LimitRepair(
    Clusters clusters, ConstraintSet constraints, FragmentRepair repair, Shedding shedding)
{
    private readonly Tallies _tallies = clusters.Tallies!;
    private readonly Forest _forest = clusters.Forest;
    private readonly HashSet<int> _toRedraw = [];

    /// <summary>Notes that a node has a new position.</summary>
    public void NodeMoved(int node)
    {
        _tallies.Opened.Add(node);
        if (_tallies.Drawing is not null)
        {
            _toRedraw.UnionWith(_forest.ChildrenOf(node).Append(node));
        }
    }

    /// <summary>Draws the links of the nodes that moved. One that would cross a member's link is cut.</summary>
    public void Redraw()
    {
        if (_toRedraw.Count == 0)
        {
            return;
        }

        var drawing = _tallies.Drawing!;
        var links = InOrderOfKeeping(
            _toRedraw.Select(node => (node, _forest.UplinkOf(node))), node => clusters.IsAttached(node) ? 1 : 0);
        links.ForEach(link => drawing.Draw(link.Node, -1));
        foreach (var (node, uplink) in links)
        {
            var crossed = drawing.AllCrossing(node, uplink.To);
            if (crossed.Count > 0 && (!clusters.IsAttached(node) || crossed.Exists(clusters.IsAttached)))
            {
                repair.Cut(node);
            }
            else
            {
                crossed.ForEach(repair.Cut);
                drawing.Draw(node, uplink.To);
            }
        }

        _toRedraw.Clear();
    }

    /// <summary>The steps of a plan for detached nodes that have a link, those first that stay in a conflict.</summary>
    public List<(int Node, Hop Uplink)> InOrderOfKeeping(List<(int Node, Hop Uplink)> plan)
    {
        var children = plan.ToLookup(step => step.Uplink.To, step => step.Node);
        var working = plan.Where(step => step.Uplink.Exists && clusters.IsAttached(step.Uplink.To))
            .Select(step => step.Node).ToList();
        for (var index = 0; index < working.Count; index++)
        {
            working.AddRange(children[working[index]]);
        }

        var (sizes, parents) = (working.ToDictionary(node => node, _ => 1), plan.ToDictionary());
        foreach (var node in Enumerable.Reverse(working).Where(node => sizes.ContainsKey(parents[node].To)))
        {
            sizes[parents[node].To] += sizes[node];
        }

        return InOrderOfKeeping(plan, sizes.GetValueOrDefault);
    }

    /// <summary>Cuts off the members that are too far from their root.</summary>
    public void CutTooDeep(IEnumerable<int> nodes) => nodes
        .Where(node => clusters[node] == NodeStatus.Member && _tallies.HopsOf(node) - 1 == constraints.Limits.MostHops)
        .ToList()
        .ForEach(repair.Cut);

    /// <summary>Brings the roots of some nodes within their limits, at the expense of those nodes' clusters.</summary>
    public void ShedAtRootsOf(List<int> nodes)
    {
        var attached = constraints.Limits.LimitsRoots ? nodes.FindAll(clusters.IsAttached) : [];
        foreach (var atRoot in attached.GroupBy(clusters.RootOf, clusters.TopOf).ToList())
        {
            shedding.ShedGates(atRoot.Key);
            shedding.ShedLoad(atRoot.Key, atRoot.ToHashSet());
        }
    }

    /// <summary>A link that leads to a root stays first, then a pin, one that serves more, and the cheaper.</summary>
    /// <param name="servedBy">How many nodes a node's uplink leads to a root, as far as that is known.</param>
    private List<(int Node, Hop Uplink)> InOrderOfKeeping(
        IEnumerable<(int Node, Hop Uplink)> links, Func<int, int> servedBy) =>
    [
        .. links.Where(link => link.Uplink.Exists).OrderBy(link => (
            servedBy(link.Node) == 0,
            !constraints.Limits.Pins.Joins(link.Node, link.Uplink.To),
            -servedBy(link.Node),
            link.Uplink.Cost,
            clusters.OrderOf(link.Node))),
    ];
}

using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Repair;

/// <summary>
/// Hangs nodes exactly where they are told to go, and cuts off what is in their way. It does all of that or nothing.
/// </summary>
internal sealed class Clearing(Clusters clusters, ConstraintSet constraints, FragmentRepair repair)
{
    private readonly Forest _forest = clusters.Forest;

    // The nodes that were hung or cut off, each with its uplink before.
    private readonly List<(int Node, Hop Uplink)> _done = [];
    private readonly HashSet<int> _way = [];
    private Func<int, bool> _mustStay = _ => true;

    /// <param name="steps">Detached nodes without links, each after its parent.</param>
    /// <param name="mustStay">Whether a node keeps its uplink. Where a member does, so does its parent.</param>
    public bool TryHang(List<(int Node, Hop Uplink)> steps, Func<int, bool> mustStay)
    {
        _done.Clear();
        _way.Clear();
        _mustStay = mustStay;
        for (var node = steps[0].Uplink.To; node >= 0; node = _forest.ParentOf(node))
        {
            _way.Add(node);
        }

        if (steps.TrueForAll(step => TryHang(step.Node, step.Uplink)))
        {
            _done.FindAll(step => step.Uplink.Exists).ForEach(step => repair.Cut(step.Node));
            return true;
        }

        foreach (var (node, uplink) in Enumerable.Reverse(_done))
        {
            if (!uplink.Exists)
            {
                clusters.Detach(node);
            }
            else if (clusters.IsAttached(uplink.To))
            {
                clusters.Attach(node, node, uplink);
            }
            else
            {
                _forest.SetUplink(node, uplink);
            }
        }

        return false;
    }

    private bool TryHang(int node, Hop uplink)
    {
        for (var piece = Piece.Alone(clusters, node); !constraints.Allows(clusters, piece, uplink);)
        {
            var obstacles = ObstaclesTo(piece, uplink);
            if (obstacles.Count == 0 || !obstacles.TrueForAll(MayGo))
            {
                return false;
            }

            foreach (var obstacle in obstacles)
            {
                _done.Add((obstacle, _forest.UplinkOf(obstacle)));
                clusters.Detach(obstacle);
            }
        }

        _done.Add((node, Hop.None));
        _way.Add(node);
        clusters.Attach(node, node, uplink);
        return true;
    }

    private bool MayGo(int node) => !_way.Contains(node) && !_mustStay(node);

    /// <summary>The nodes to cut off for the first rule that is in the way; none where that would not help.</summary>
    private List<int> ObstaclesTo(in Piece piece, Hop hop) => constraints.Objection(clusters, piece, hop) switch
    {
        BlockedBy.MaxHops or BlockedBy.MaxLinkCost => [],
        BlockedBy.MaxChildren or BlockedBy.MaxGates => [.. _forest.ChildrenOf(hop.To).Where(MayGo)
            .OrderBy(child => (_forest.Subtree(child, []).Count, -_forest.UplinkOf(child).Cost))
            .Take(1)],
        BlockedBy.NoCrossings => clusters.Tallies!.Drawing!.AllCrossing(piece.Entry, hop.To),
        _ when !constraints.HasRoom(clusters, piece.Load, hop) => Overloading(piece.Load, hop),
        _ => Lightening(
            _forest.ChildrenOf(clusters.RootOf(hop.To)).OrderBy(gate => (!_way.Contains(gate), -CostOf(gate))),
            piece.Load - clusters.Tallies!.SpareOfRoot(clusters.RootOf(hop.To))),
    };

    private double CostOf(int node) => _forest.UplinkOf(node).Cost;

    /// <summary>Makes room at the lowest link on the way up that lacks it.</summary>
    private List<int> Overloading(Int128 load, Hop hop)
    {
        var node = constraints.LimitsLinks || clusters[hop.To] == NodeStatus.Root ? hop.To : clusters.TopOf(hop.To);
        for (; clusters[node] == NodeStatus.Member; node = _forest.ParentOf(node))
        {
            if (constraints.OverloadAt(clusters, node) + load is var lacking && lacking > 0)
            {
                return Lightening([node], lacking);
            }
        }

        return [];
    }

    /// <summary>
    /// Under the first top that has any to give: the lightest subtree that suffices, or the heaviest.
    /// </summary>
    private List<int> Lightening(IEnumerable<int> tops, Int128 lacking) => [.. tops
        .SelectMany(top => clusters.SumLoads(top, []).Where(node => clusters.LoadOf(node) > 0 && MayGo(node))
            .OrderBy(node => (clusters.LoadOf(node) < lacking, Int128.Abs(clusters.LoadOf(node) - lacking)))
            .ThenByDescending(clusters.OrderOf))
        .Take(1)];
}

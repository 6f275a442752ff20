using NetDaemon.Algorithms.Capacitated.Rewiring;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>Links the nodes of one cluster of a mesh, on one gate and within the limits on children and hops.</summary>
/// <param name="nodesInTree">The larger the tree, the less each cluster is searched.</param>
internal sealed class ClusterSpanner(LiveTree tree, int nodesInTree)
{
    private const int LargestWithoutSpanningTree = 200;

    private readonly INetworkView _network = tree.Clusters.Network;
    private readonly Limits _limits = tree.Limits;
    private readonly int _largestSearched = nodesInTree <= 5000 ? 1000 : 300;

    public List<(int Node, Hop Uplink)> Span(int root, Bearing[] cluster)
    {
        if (cluster.Length > LargestWithoutSpanningTree
            && _limits.MostChildren > 1 && _limits.MostHops >= cluster.Length)
        {
            var gate = cluster.MinBy(node => double.Hypot(node.X, node.Y)).Node;
            return EsauWilliams.Plan(
                _network, Millionths.Unlimited, [.. cluster.Select(node => node.Node)],
                node => node == gate ? HopOf(node, root) : Hop.None, tree.Clusters.Cancellation);
        }

        List<(int Node, Hop Uplink)> plan = [];
        Fan(root, Bearing.InSweep(cluster), _limits.MostHops, plan);
        return cluster.Length > 2 && cluster.Length <= _largestSearched ? [.. plan, .. Shortened(root, plan)] : plan;
    }

    /// <summary>
    /// Enters a sector at the node that is lowest along its middle, so that all others lie to one side. These form a
    /// string if the hops allow it, and otherwise as few sectors round that node as the hops need. No links cross.
    /// </summary>
    /// <param name="sector">In the order of a sweep, on the map that has the parent at its origin.</param>
    private void Fan(int parent, Bearing[] sector, int levels, List<(int Node, Hop Uplink)> plan)
    {
        tree.Clusters.Cancellation.ThrowIfCancellationRequested();
        var width = sector[^1].Angle - sector[0].Angle;
        var (sin, cos) = Math.SinCos(sector[0].Angle + ((width < 0 ? width + Math.Tau : width) / 2));
        Bearing[] rising =
            [.. sector.OrderBy(node => ((node.X * cos) + (node.Y * sin), (node.Y * cos) - (node.X * sin)))];
        var branches = Enumerable.Range(1, sector.Length)
            .FirstOrDefault(children => Census.LargestTree(children, levels) >= sector.Length, sector.Length);

        // A long string that only rises would zigzag across its sector.
        var isWinding = branches == 1 && sector.Length > LargestWithoutSpanningTree && !_limits.NoCrossings;
        foreach (var (node, _, _) in isWinding ? Bearing.AlongCurve(sector) : branches == 1 ? rising : rising[..1])
        {
            plan.Add((node, HopOf(node, parent)));
            parent = node;
        }

        var rest = branches == 1 ? [] : Bearing.InSweep(rising[1..].Select(node => node.From(rising[0])));
        foreach (var branch in rest.Length == 0 ? [] : rest.Chunk((rest.Length + branches - 1) / branches))
        {
            Fan(parent, branch, levels - 1, plan);
        }
    }

    private List<(int Node, Hop Uplink)> Shortened(int root, List<(int Node, Hop Uplink)> plan)
    {
        var hasGaps = plan.Exists(step => !step.Uplink.Exists);
        var terminals = plan.Select(step => new Terminal(step.Node, step.Uplink, _network.DemandOf(step.Node))
        {
            MayWait = hasGaps,
        });
        var patch = new Patch(tree, [.. terminals], [(root, RootLimit.None with { MostGates = 1 })]);
        var effort = new Effort(Math.Min(8 * plan.Count, Math.Clamp(4_000_000 / nodesInTree, 60, 800)), Heat: 0.05);
        return Rewirer.Run(patch, effort, seed: 0, done => done) ?? [];
    }

    /// <summary>
    /// None where the link is missing or too dear, which leaves the node to a search or to the repair.
    /// </summary>
    private Hop HopOf(int node, int to) =>
        _network.CostOf(node, to, Hop.Implicit) is { } cost && cost <= _limits.MostLinkCost
            ? new Hop(to, Hop.Implicit, cost)
            : Hop.None;
}

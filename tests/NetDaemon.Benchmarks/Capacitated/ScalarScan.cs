using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Benchmarks.Capacitated;

/// <summary>
/// The baseline: the paper's linear scan, one node at a time, over flat arrays of the attached nodes. It only picks
/// the parent, on a tree that stands still, and so does less than the joins that it is compared with.
/// </summary>
internal sealed class ScalarScan
{
    private readonly PlainNetwork _network;
    private readonly bool _takesOver;
    private readonly int[] _nodes;
    private readonly (double X, double Y, int Cluster)[] _members;
    private readonly (long Spare, double GateCost)[] _clusters;

    public ScalarScan(PlainNetwork network, LiveTree tree)
    {
        var clusters = tree.Clusters;
        (_network, _takesOver) = (network, tree.Rules.Join == JoinRule.BestSavings);
        _nodes = [.. network.Nodes.Where(node => clusters[node] == NodeStatus.Member)];
        var gates = _nodes.Select(clusters.TopOf)
            .Distinct()
            .Index()
            .ToDictionary(gate => gate.Item, gate => gate.Index);
        _members = Array.ConvertAll(_nodes, node =>
            (network.PointOf(node).X, network.PointOf(node).Y, gates[clusters.TopOf(node)]));
        _clusters =
        [
            .. gates.Keys.Select(gate => ((long)clusters.SpareInClusterOf(gate), clusters.Forest.UplinkOf(gate).Cost)),
        ];
    }

    /// <summary>The node that a joining one links to, or the root.</summary>
    public int Pick(int node)
    {
        var (from, demand) = (_network.PointOf(node), _network.DemandOf(node));
        var toRoot = _network.Metric.Distance(from, _network.PointOf(0));
        var (best, bestSaving) = (0, 0.0);
        for (var index = 0; index < _members.Length; index++)
        {
            var (x, y, cluster) = _members[index];
            var distance = Math.Sqrt(((from.X - x) * (from.X - x)) + ((from.Y - y) * (from.Y - y)));
            var saving = (_takesOver ? double.MaxNative(toRoot, _clusters[cluster].GateCost) : toRoot) - distance;
            if (saving > bestSaving && _clusters[cluster].Spare >= demand)
            {
                (best, bestSaving) = (_nodes[index], saving);
            }
        }

        return best;
    }
}

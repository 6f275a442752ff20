using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// A plan for a mesh that fills each cluster before it starts the next, as in Gillett and Miller's sweep. With equal
/// demands it needs the fewest gates that counting allows. Sectors round a root are convex, so their links do not
/// cross; where links may cross, runs of a space-filling curve are shorter. O(n log n), and the clusters' own searches.
/// </summary>
internal sealed class Sweep(LiveTree tree, List<int> nodes, List<int> roots, Census census)
{
    // How far ahead a cluster may look for a node that fills it, where plain filling would take too many gates.
    private static readonly int[] Lookaheads = [0, 8, 64];

    private readonly Clusters _clusters = tree.Clusters;
    private readonly INetworkView _network = tree.Clusters.Network;

    /// <param name="inSectors">False for runs of the curve.</param>
    /// <param name="sharesSpare">
    /// Whether each root keeps a share of the spare room, as unequal demands may need.
    /// </param>
    public List<(int Node, Hop Uplink)> Plan(bool inSectors, bool sharesSpare)
    {
        var uplinks = nodes.ToDictionary(node => node, _ => Hop.None);
        var spanner = new ClusterSpanner(tree, nodes.Count);
        foreach (var (root, share) in roots.Zip(Shares(sharesSpare)))
        {
            _network.SortByOrder(share);
            var map = share.Select(node =>
                Bearing.Of(node, _network.PointOf(node), _network.PointOf(root), _network.Metric));
            foreach (var cluster in Pack(inSectors ? Bearing.InSweep(map) : Bearing.AlongCurve([.. map]), root))
            {
                spanner.Span(root, cluster).ForEach(step => uplinks[step.Node] = step.Uplink);
            }
        }

        return nodes.ConvertAll(node => (node, uplinks[node]));
    }

    private List<int>[] Shares(bool sharesSpare)
    {
        var terminals = nodes.FindAll(census.Reached.Contains);

        // Equal demands are counted, which is exact. Of unequal ones, a limit on nodes stands for their mean demand.
        var isEven = terminals.TrueForAll(node => _clusters.DemandOf(node) == _clusters.DemandOf(terminals[0]));
        var total = isEven ? terminals.Count : (double)census.Demand;
        double[] quotas = [.. roots.Select(tree.Limits.OfRoot).Select(limit => isEven
            ? census.MostNodesAt(limit)
            : Math.Min(
                (double)census.MostLoadAt(limit),
                (double)limit.MostGates * census.MostInCluster * total / terminals.Count))];
        var used = sharesSpare ? Math.Min(((3 * total / quotas.Sum()) + 1) / 4, 1) : 1;
        return RootShares.Of(
            _clusters, terminals, node => isEven ? 1 : _clusters.DemandOf(node), roots,
            [.. quotas.Select(quota => quota * used)]);
    }

    /// <summary>
    /// The clusters of one root, in the first way that fits its gates; if none does, the largest of them.
    /// </summary>
    private IEnumerable<Bearing[]> Pack(Bearing[] ordered, int root)
    {
        var most = tree.Limits.OfRoot(root).MostGates;
        var packed = Lookaheads.Select(lookahead => Fill(ordered, lookahead)).FirstOrDefault(all => all.Count <= most)
            ?? Fill(ordered, Lookaheads[^1], fillsExactly: true);
        return packed.Count <= most ? packed : packed.OrderByDescending(cluster => cluster.Length).Take(most);
    }

    /// <param name="fillsExactly">
    /// Whether the heaviest node ahead that fits goes first, so that light ones fill gaps.
    /// </param>
    private List<Bearing[]> Fill(Bearing[] ordered, int lookahead, bool fillsExactly = false)
    {
        var (packed, ahead, cluster) = (new List<Bearing[]>(), new List<Bearing>(), new List<Bearing>());
        var (next, spare) = (0, tree.Constraints.Capacity);
        while (next < ordered.Length || ahead.Count + cluster.Count > 0)
        {
            _clusters.Cancellation.ThrowIfCancellationRequested();
            for (; next < ordered.Length && ahead.Count <= lookahead; next++)
            {
                ahead.Add(ordered[next]);
            }

            var chosen = -1;
            for (var index = 0; index < ahead.Count && (chosen < 0 || (fillsExactly && cluster.Count > 0)); index++)
            {
                chosen =
                    DemandAt(index) <= spare && (chosen < 0 || DemandAt(index) > DemandAt(chosen)) ? index : chosen;
            }

            if (chosen >= 0 && cluster.Count < Math.Max(census.MostInCluster, 1))
            {
                spare -= DemandAt(chosen);
                cluster.Add(ahead[chosen]);
                ahead.RemoveAt(chosen);
            }
            else
            {
                packed.Add([.. cluster]);
                cluster.Clear();
                spare = tree.Constraints.Capacity;
            }
        }

        return packed;

        long DemandAt(int index) => _clusters.DemandOf(ahead[index].Node);
    }
}

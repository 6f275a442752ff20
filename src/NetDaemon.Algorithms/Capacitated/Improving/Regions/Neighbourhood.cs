using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Spatial;
using NetDaemon.Algorithms.Spatial.Blocks;

namespace NetDaemon.Algorithms.Capacitated.Improving.Regions;

/// <summary>
/// The part of a tree around one node that a search may rearrange: whole clusters, the nearest first. Of a large
/// cluster it takes only the small subtrees nearby; the rest is a trunk, which stays and which others may hang from.
/// </summary>
internal sealed class Neighbourhood
{
    public const int LargestCluster = 48;

    private const int LargestSubtree = 8;
    private const int MostWaiting = 8;

    private readonly Clusters _clusters;
    private readonly HashSet<int> _taken = [];
    private readonly HashSet<int> _gates = [];
    private readonly List<int> _scratch = [];

    /// <param name="mostClusters">
    /// It stops at this many clusters, or at <paramref name="mostNodes"/>, whichever is first.
    /// </param>
    /// <param name="withSpare">How many more clusters with spare capacity to add, however far away they are.</param>
    public Neighbourhood(LiveTree tree, int centre, int mostClusters, int mostNodes, int withSpare)
    {
        _clusters = tree.Clusters;
        var reach = (int)Math.Min(mostNodes, 10L * mostClusters);
        var nearby = Nearest = Nearby(centre, reach);
        foreach (var node in
            nearby.TakeWhile(_ => _gates.Count - Trunks.Count < mostClusters && Movable.Count < mostNodes))
        {
            Take(node);
        }

        // Combining the spare capacity of several clusters can save a gate, so the emptier ones are worth a longer
        // link.
        for (var extra = 0; extra < withSpare && _clusters.MeshIndex is { } index; extra++)
        {
            var spare = 1 + (tree.Constraints.Capacity * extra / 8);
            new NearestMembers(_clusters, centre, 1, spare, _gates).In(index.Members).ForEach(Take);
        }

        var waiting =
            nearby.Where(tree.Waiting.IsEligible).Concat(_clusters.Network.IsMesh ? tree.Waiting.Eligible : []);
        Waiting = [.. waiting.Distinct().Take(Math.Max(MostWaiting, mostNodes / 8))];
    }

    /// <summary>All of a small tree.</summary>
    public Neighbourhood(LiveTree tree, List<int> nodes) =>
        (_clusters, Movable, Waiting) =
            (tree.Clusters, nodes.FindAll(tree.Clusters.IsAttached), nodes.FindAll(tree.Waiting.IsEligible));

    /// <summary>The nodes around the centre, the nearest first.</summary>
    public List<int> Nearest { get; } = [];

    /// <summary>Members, each with all that hangs below it.</summary>
    public List<int> Movable { get; } = [];

    /// <summary>For each large cluster, by its gate, the nodes that stay and may be hung from.</summary>
    public OrderedDictionary<int, List<int>> Trunks { get; } = [];

    public List<int> Waiting { get; }

    /// <summary>The movable members, and those of the trunks.</summary>
    public IEnumerable<int> Members => Movable.Concat(Trunks.Values.SelectMany(trunk => trunk));

    /// <summary>
    /// The members and waiting nodes nearest to a node: by distance on a mesh, else by the cost of a path.
    /// </summary>
    private List<int> Nearby(int centre, int count)
    {
        if (_clusters.MeshIndex is { } index)
        {
            return new NearestMembers(_clusters, centre, count, 0, []).In(index.Members);
        }

        var (found, hops, seen) = (new List<int>(), new List<Hop>(), new HashSet<int>());
        var queue = new PriorityQueue<int, (double Distance, long Order)>([(centre, (0.0, 0L))]);
        while (found.Count < count && queue.TryDequeue(out var node, out var reached))
        {
            if ((node == centre || _clusters[node] is NodeStatus.Member or NodeStatus.Waiting) && seen.Add(node))
            {
                _clusters.Cancellation.ThrowIfCancellationRequested();
                found.Add(node);

                // A region that waits may be large, so it is entered only one node deep.
                _clusters.Network.GetHops(node, hops);
                queue.EnqueueRange(hops
                    .Where(hop => !seen.Contains(hop.To))
                    .Where(hop => _clusters.IsAttached(node) || _clusters.IsAttached(hop.To))
                    .Select(hop => (hop.To, (reached.Distance + hop.Cost, _clusters.OrderOf(hop.To)))));
            }
        }

        return found;
    }

    private void Take(int node)
    {
        if (_clusters[node] != NodeStatus.Member || _taken.Contains(node))
        {
            return;
        }

        var gate = _clusters.TopOf(node);
        if (_gates.Add(gate) && !TryTakeSubtree(gate, LargestCluster))
        {
            Trunks[gate] = [];
        }

        if (Trunks.TryGetValue(gate, out var trunk))
        {
            var stays = TryTakeSubtree(node, LargestSubtree) ? _clusters.Forest.ParentOf(node) : node;
            trunk.RemoveAll(other => other == stays || _taken.Contains(other));
            trunk.Add(stays);
        }
    }

    private bool TryTakeSubtree(int top, int largest)
    {
        if (_clusters.Forest.Subtree(top, _scratch, largest + 1).Count > largest)
        {
            return false;
        }

        _clusters.Network.SortByOrder(_scratch);
        Movable.AddRange(_scratch.Where(_taken.Add));
        return true;
    }

    /// <summary>
    /// Finds the members nearest to a node, in clusters that have this much to spare and whose gates are not skipped.
    /// </summary>
    private sealed class NearestMembers(
        Clusters clusters, int centre, int count, Int128 spare, HashSet<int> skippedGates) : NearestSites(count)
    {
        public List<int> In(GroupedSites members)
        {
            Spare = MeshIndex.Rounded(spare);
            return Around(clusters.Network.PointOf(centre), members);
        }

        public override void Offer(int node, long rank, double distance)
        {
            if (clusters.SpareInClusterOf(node) < spare)
            {
                clusters.Index?.Rewrite(node);
            }
            else if (WouldPrefer(distance, rank) && !skippedGates.Contains(clusters.TopOf(node)))
            {
                base.Offer(node, rank, distance);
            }
        }
    }
}

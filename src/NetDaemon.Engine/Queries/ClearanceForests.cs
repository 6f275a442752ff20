using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Queries;

/// <summary>
/// Farthest distance path queries (Andreica and Tapus, sections 4 and 5): a link is as wide as the smaller clearance
/// of its ends, and the rest is a capacity query. Holds the forests of the most recent avoid sets for one state of
/// the topology. For any thread.
/// </summary>
internal sealed class ClearanceForests(Topology topology)
{
    private const int MostKept = 8;

    private readonly Lazy<DenseTopology> _dense = new(() => new DenseTopology(topology, withDirectedLinks: false));

    // The most recently used comes last.
    private readonly List<Entry> _recent = [];

    /// <summary>The forest for a weight and some nodes to avoid, which may be yet to be built.</summary>
    public Entry For(string weight, IEnumerable<string> avoid)
    {
        weight = Require.Weight("weight", weight, WeightNames.Delay, topology);
        int[] slots =
        [
            .. avoid.Select((id, index) => Require.Node($"avoid[{index}]", id, topology))
                .Where(node => topology.Nodes[node].IsUp).Distinct().Order(),
        ];
        lock (_recent)
        {
            var entry = _recent.Find(kept => kept.Weight == weight && kept.Avoid.SequenceEqual(slots))
                ?? new Entry(this, weight, slots);
            _recent.Remove(entry);
            _recent.Add(entry);
            _recent.RemoveRange(0, Math.Max(_recent.Count - MostKept, 0));
            return entry;
        }
    }

    private ForestView Build(string weight, int[] avoid, CancellationToken cancellation)
    {
        var dense = _dense.Value;
        var sources = Array.ConvertAll(avoid, dense.NumberOf);
        var clearance = ShortestPaths.From(dense.Graph, dense.Weights(weight), sources, cancellation).Distance;
        var edges = new RankedEdge[dense.LinkSlots.Length];
        for (var number = 0; number < edges.Length; number++)
        {
            var (a, b, _) = dense.Graph.Edges[number];
            var rank = new Rank(Math.Min(clearance[a], clearance[b]), number + 1);
            edges[number] = new RankedEdge(dense.LinkSlots[number], dense.NodeSlots[a], dense.NodeSlots[b], rank);
        }

        return new ForestView(
            topology,
            new FrozenForest(topology.Nodes.SlotCount, edges, cancellation),
            node => dense.NumberOf(node) is >= 0 and var number ? clearance[number] : null);
    }

    public sealed class Entry(ClearanceForests forests, string weight, int[] avoid)
    {
        private readonly Lock _building = new();

        public string Weight => weight;

        public int[] Avoid => avoid;

        public ForestView? Built { get; private set; }

        /// <summary>
        /// Callers with the same question share one build. If it is cancelled, the next starts again.
        /// </summary>
        public ForestView Build(CancellationToken cancellation)
        {
            lock (_building)
            {
                return Built ??= forests.Build(weight, avoid, cancellation);
            }
        }
    }
}

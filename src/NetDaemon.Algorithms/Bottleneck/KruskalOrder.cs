using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Bottleneck;

/// <summary>
/// The nodes of an undirected graph in a row, in which every piece that Kruskal's algorithm forms is a run. The
/// bottleneck between two nodes is then the heaviest joint between them, so one pass gives those from a source to all
/// nodes. Exact; O(m log m) to build, and O(n) for each source. One thread may use it at a time.
/// </summary>
internal sealed class KruskalOrder
{
    private readonly Graph _graph;
    private readonly double[] _weights;
    private readonly int[] _nodes;
    private readonly int[] _places;

    // By place, the weight that joins it to the next.
    private readonly double[] _joints;
    private (bool[] IsWanted, byte[] IsOpen, int[] Queue)? _scratch;

    public KruskalOrder(Graph graph, double[] weights)
    {
        (_graph, _weights) = (graph, weights);
        var (count, pieces) = (graph.NodeCount, new UnionFind(graph.NodeCount));
        var runs = Enumerable.Range(0, count).Select(node => (First: node, Last: node)).ToArray();
        var after = Arrays.Filled(count, (Node: -1, Joint: double.PositiveInfinity));
        var edges = graph.Edges.ToArray();
        Array.Sort(weights = [.. weights], edges);
        for (var index = 0; index < edges.Length; index++)
        {
            if ((pieces.Find(edges[index].A), pieces.Find(edges[index].B)) is var (a, b) && a != b)
            {
                pieces.Union(a, b);
                after[runs[a].Last] = (runs[b].First, weights[index]);
                runs[pieces.Find(a)] = (runs[a].First, runs[b].Last);
            }
        }

        (_nodes, _places, _joints) = (new int[count], new int[count], new double[count]);
        for (int piece = 0, place = 0; piece < count; piece++)
        {
            for (var node = pieces.Find(piece) == piece ? runs[piece].First : -1; node >= 0; node = after[node].Node)
            {
                (_nodes[place], _joints[place], _places[node]) = (node, after[node].Joint, place++);
            }
        }
    }

    /// <summary>Writes <see cref="BottleneckPaths.Heaviest"/>.</summary>
    public void HeaviestFrom(int source, Span<double> heaviest)
    {
        var (nodes, joints) = (_nodes, _joints);
        var (up, down) = (heaviest[source] = double.NegativeInfinity, double.NegativeInfinity);
        for (var place = _places[source] + 1; place < nodes.Length; place++)
        {
            heaviest[nodes[place]] = up = joints[place - 1] > up ? joints[place - 1] : up;
        }

        for (var place = _places[source] - 1; place >= 0; place--)
        {
            heaviest[nodes[place]] = down = joints[place] > down ? joints[place] : down;
        }
    }

    /// <summary>
    /// The fewest hops to some nodes that the source reaches, by paths that are best at every node on the way. It is a
    /// breadth-first search with no branch that depends on a weight, and it ends at the last of those nodes. O(m).
    /// </summary>
    /// <param name="heaviest">From the source.</param>
    public Dictionary<int, int> HopsFrom(int source, ReadOnlySpan<double> heaviest, IEnumerable<int> wanted)
    {
        var (isWanted, isOpen, queue) =
            _scratch ??= (new bool[_nodes.Length], new byte[_nodes.Length], new int[_nodes.Length + 1]);
        var (hops, weights, ceiling) = (new Dictionary<int, int>(), _weights, double.NegativeInfinity);
        Array.Clear(isWanted);
        foreach (var node in wanted)
        {
            (hops[node], isWanted[node], ceiling) = (0, true, Math.Max(ceiling, heaviest[node]));
        }

        isOpen.AsSpan().Fill(1);
        (queue[0], isOpen[source]) = (source, 0);
        for (int index = 0, queued = 1, level = 0, left = hops.Count; left > 0 && index < queued; level++)
        {
            for (var end = queued; index < end; index++)
            {
                var (node, label) = (queue[index], heaviest[queue[index]]);
                if (isWanted[node])
                {
                    (hops[node], left) = (level, left - 1);
                }

                foreach (var (to, edge) in label <= ceiling ? _graph.ArcsFrom(node) : [])
                {
                    var isNew = isOpen[to] & (heaviest[to] >= double.MaxNative(label, weights[edge]) ? 1 : 0);
                    (queue[queued], isOpen[to], queued) = (to, (byte)(isOpen[to] - isNew), queued + isNew);
                }
            }
        }

        return hops;
    }
}

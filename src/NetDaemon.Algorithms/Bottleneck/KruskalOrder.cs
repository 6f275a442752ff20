using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Bottleneck;

/// <summary>
/// The nodes of an undirected graph in a row, in which every piece that Kruskal's algorithm forms is a run. The
/// bottleneck between two nodes is then the heaviest joint between them, so one pass gives those from a source to all
/// nodes. Exact; O(m log m) to build, and O(n) for each source.
/// </summary>
internal sealed class KruskalOrder
{
    private readonly int[] _nodes;
    private readonly int[] _places;

    // By place, the weight that joins it to the next.
    private readonly double[] _joints;

    public KruskalOrder(Graph graph, double[] weights)
    {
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

    /// <summary>As <see cref="BottleneckPaths.Heaviest"/>.</summary>
    public double[] HeaviestFrom(int source)
    {
        var heaviest = GC.AllocateUninitializedArray<double>(_nodes.Length);
        var (up, down) = (heaviest[source] = double.NegativeInfinity, double.NegativeInfinity);
        for (var place = _places[source] + 1; place < _nodes.Length; place++)
        {
            heaviest[_nodes[place]] = up = _joints[place - 1] > up ? _joints[place - 1] : up;
        }

        for (var place = _places[source] - 1; place >= 0; place--)
        {
            heaviest[_nodes[place]] = down = _joints[place] > down ? _joints[place] : down;
        }

        return heaviest;
    }
}

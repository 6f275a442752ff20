using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Routing;

internal delegate bool ArcTest(int from, int edge, int to);

/// <summary>Some arcs of a graph, renumbered so that work on a small part is small. Edges keep their order.</summary>
internal sealed class Subgraph
{
    private readonly int[]? _wholeNodes;
    private readonly int[]? _wholeEdges;

    /// <summary>All of a graph.</summary>
    public Subgraph(Graph whole, int[] sources) => (Graph, Sources) = (whole, sources);

    private Subgraph(Graph graph, int[] sources, int[] wholeNodes, int[] wholeEdges) =>
        (Graph, Sources, _wholeNodes, _wholeEdges) = (graph, sources, wholeNodes, wholeEdges);

    public Graph Graph { get; }

    public int[] Sources { get; }

    public int WholeNode(int node) => _wholeNodes?[node] ?? node;

    public int WholeEdge(int edge) => _wholeEdges?[edge] ?? edge;

    /// <summary>A table by the whole graph's edges, as one by this part's.</summary>
    public T[] Restrict<T>(T[] byWholeEdge)
    {
        if (_wholeEdges is null)
        {
            return byWholeEdge;
        }

        var restricted = new T[_wholeEdges.Length];
        for (var edge = 0; edge < restricted.Length; edge++)
        {
            restricted[edge] = byWholeEdge[_wholeEdges[edge]];
        }

        return restricted;
    }

    public PathCriterion Restrict(PathCriterion criterion) => criterion with { Weights = Restrict(criterion.Weights) };

    /// <summary>The arcs that pass a test and lead to a target over others that do.</summary>
    /// <param name="targets">Distinct. They become the nodes 0, 1, … of the result.</param>
    public Subgraph Towards(ReadOnlySpan<int> targets, ArcTest passes)
    {
        var (numbers, nodes) = (Arrays.Filled(Graph.NodeCount, -1), new int[Graph.NodeCount]);
        var ways = new Ways[Graph.Edges.Length];
        var (nodeCount, edgeCount) = (0, 0);
        foreach (var target in targets)
        {
            nodes[numbers[target] = nodeCount++] = target;
        }

        var reversed = Graph.Reversed;
        for (var next = 0; next < nodeCount; next++)
        {
            foreach (var (from, edge) in reversed.ArcsFrom(nodes[next]))
            {
                if (passes(from, edge, nodes[next]))
                {
                    edgeCount += ways[edge] == Ways.None ? 1 : 0;
                    ways[edge] |= Graph.Edges[edge].A == from ? Ways.Forward : Ways.Backward;
                    if (numbers[from] < 0)
                    {
                        nodes[numbers[from] = nodeCount++] = from;
                    }
                }
            }
        }

        var (edges, wholeEdges) = KeptEdges(ways, edgeCount, numbers);
        int[] sources = [.. Sources.Select(source => numbers[source]).Where(source => source >= 0)];
        var wholeNodes = Array.ConvertAll(nodes[..nodeCount], WholeNode);
        return new Subgraph(new Graph(nodeCount, edges), sources, wholeNodes, wholeEdges);
    }

    private (Edge[] Edges, int[] WholeEdges) KeptEdges(Ways[] ways, int count, int[] numbers)
    {
        var (edges, wholeEdges) = (new Edge[count], new int[count]);
        for (var (edge, kept) = (0, 0); kept < count; edge++)
        {
            if (ways[edge] != Ways.None)
            {
                var (a, b) = (numbers[Graph.Edges[edge].A], numbers[Graph.Edges[edge].B]);
                edges[kept] = ways[edge] == Ways.Backward ? new(b, a, true) : new(a, b, ways[edge] == Ways.Forward);
                wholeEdges[kept++] = WholeEdge(edge);
            }
        }

        return (edges, wholeEdges);
    }

    [Flags]
    private enum Ways : byte
    {
        None = 0,
        Forward = 1,
        Backward = 2,
    }
}

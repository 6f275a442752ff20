using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Steiner;

/// <summary>
/// To find the lightest tree that leads from a root to every terminal, each within a limit on the delay if there is
/// one. It is NP-hard. Immutable, and so for any number of threads.
/// </summary>
internal sealed class SteinerProblem
{
    private readonly double _weightPerTick;

    /// <param name="delays">By edge, in whole ticks; null where there is no limit.</param>
    public SteinerProblem(
        Graph graph,
        double[] weights,
        int root,
        IEnumerable<int> terminals,
        double[]? delays = null,
        double mostDelay = 0)
    {
        (Graph, Reversed, Weights, Root, Delays, MostDelay) = (graph, graph.Reversed, weights, root, delays, mostDelay);
        Terminals = [.. terminals.Prepend(root).Distinct()];
        IsTerminal = new bool[graph.NodeCount];
        Array.ForEach(Terminals, terminal => IsTerminal[terminal] = true);
        LeastWeight = weights.Length == 0 ? 0 : weights.Min();
        Quickest = delays is null ? null : ShortestPaths.From(graph, delays, [root]);
        _weightPerTick = delays?.Sum() is > 0 and var ticks ? weights.Sum() / ticks : 0;
    }

    public Graph Graph { get; }

    /// <summary>A node's arcs here are the ways into it.</summary>
    public Graph Reversed { get; }

    public double[] Weights { get; }

    public double LeastWeight { get; }

    public int Root { get; }

    /// <summary>The root is the first.</summary>
    public int[] Terminals { get; }

    public bool[] IsTerminal { get; }

    public double[]? Delays { get; }

    public double MostDelay { get; }

    /// <summary>The paths of least delay from the root; null where there is no limit.</summary>
    public ShortestPaths? Quickest { get; }

    /// <summary>A random weight for a tick of delay, mostly a low one. It is 0 where there is no limit.</summary>
    public double AnyDelayPrice(Random random) =>
        _weightPerTick > 0 ? 4 * Math.Pow(random.NextDouble(), 3) * _weightPerTick : 0;

    public SteinerTree TreeOf(int[] edges) => new(edges, edges.Sum(edge => Weights[edge]));

    /// <param name="uplinks">Each node but the root with the edge to its parent, in any order.</param>
    public SteinerTree TreeOf(IEnumerable<(int Node, int Edge)> uplinks)
    {
        var children = uplinks.ToLookup(step => Graph.Edges[step.Edge].Other(step.Node));
        var order = children[Root].ToList();
        for (var index = 0; index < order.Count; index++)
        {
            order.AddRange(children[order[index].Node]);
        }

        return TreeOf([.. order.Select(step => step.Edge)]);
    }

    /// <summary>Each node but the root with the edge to its parent, from the top down.</summary>
    public List<(int Node, int Edge)> UplinksOf(SteinerTree tree)
    {
        HashSet<int> reached = [Root];
        List<(int Node, int Edge)> uplinks = [];
        foreach (var edge in tree.Edges)
        {
            var (a, b, _) = Graph.Edges[edge];
            uplinks.Add((reached.Contains(a) ? b : a, edge));
            reached.Add(uplinks[^1].Node);
        }

        return uplinks;
    }

    /// <summary>
    /// The same problem on some of the edges, which must hold a solution. They are numbered as listed.
    /// </summary>
    public SteinerProblem Within(int[] edges)
    {
        Dictionary<int, int> numbers = [];
        var ends = Array.ConvertAll(edges, number =>
        {
            var edge = Graph.Edges[number];
            return edge with { A = NumberOf(edge.A), B = NumberOf(edge.B) };
        });
        var terminals = Array.ConvertAll(Terminals, NumberOf);
        var (graph, delays) = (new Graph(numbers.Count, ends), Delays is null ? null : Of(Delays));
        return new SteinerProblem(graph, Of(Weights), terminals[0], terminals, delays, MostDelay);

        int NumberOf(int node) => numbers.TryAdd(node, numbers.Count) ? numbers.Count - 1 : numbers[node];

        double[] Of(double[] values) => Array.ConvertAll(edges, edge => values[edge]);
    }
}

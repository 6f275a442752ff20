using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Bottleneck;

/// <summary>
/// The bottleneck of an undirected graph (Camerini, "The min-max spanning tree problem and some extensions", 1978).
/// Split the edges at their median. If the lighter half joins the terminals, drop the heavier half; if not, contract
/// what it does join. Either way half of the edges go. Exact; O(m), but for union-find's inverse Ackermann factor.
/// </summary>
internal static class UndirectedCamerini
{
    public static double Solve(BottleneckProblem problem, CancellationToken cancellation = default)
    {
        var nodeCount = problem.Graph.NodeCount;
        var edges = GC.AllocateUninitializedArray<Weighted<Ends>>(problem.Weights.Length).AsSpan();
        for (var number = 0; number < edges.Length; number++)
        {
            var (a, b, _) = problem.Graph.Edges[number];
            edges[number] = new Weighted<Ends>(problem.Weights[number], new Ends(a, b));
        }

        var terminals = TerminalsOf(problem).AsSpan();
        if (terminals.Length == 1)
        {
            return double.NegativeInfinity;
        }

        // The terminals are never all one node, and the edges always join them. Halving by position, not by
        // weight, also ends where all weights are equal.
        while (edges.Length > 1)
        {
            cancellation.ThrowIfCancellationRequested();
            var half = edges.Length / 2;
            Selection.SplitAt(edges, half);
            var parts = PartsOf(edges[..half], nodeCount);
            var lighterSuffice = AreJoined(terminals, parts);
            edges = lighterSuffice ? edges[..half] : edges[half..];
            nodeCount = Contract(
                ref edges, ref terminals, lighterSuffice ? new UnionFind(nodeCount) : parts, nodeCount);
        }

        return edges[0].Weight;
    }

    /// <summary>The source, and the other receivers that it can reach.</summary>
    private static int[] TerminalsOf(BottleneckProblem problem)
    {
        var (parts, partCount) = (new UnionFind(problem.Graph.NodeCount), problem.Graph.NodeCount);
        for (var edge = 0; edge < problem.Weights.Length && partCount > 1; edge++)
        {
            partCount -= parts.Union(problem.Graph.Edges[edge].A, problem.Graph.Edges[edge].B) ? 1 : 0;
        }

        var (source, part) = (problem.Source, parts.Find(problem.Source));
        return [source, .. Array.FindAll(problem.Receivers, node => node != source && parts.Find(node) == part)];
    }

    private static UnionFind PartsOf(Span<Weighted<Ends>> edges, int nodeCount)
    {
        var parts = new UnionFind(nodeCount);
        foreach (var (_, (a, b)) in edges)
        {
            parts.Union(a, b);
        }

        return parts;
    }

    private static bool AreJoined(Span<int> terminals, UnionFind parts)
    {
        foreach (var terminal in terminals)
        {
            if (parts.Find(terminal) != parts.Find(terminals[0]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Makes each part one node, and drops the loops. Only parts that still have an edge get a number, so the nodes
    /// shrink with the edges. Returns how many there are.
    /// </summary>
    private static int Contract(ref Span<Weighted<Ends>> edges, ref Span<int> terminals, UnionFind parts, int nodeCount)
    {
        var (numbers, numbered) = (Arrays.Filled(nodeCount, -1), 0);
        foreach (var terminal in terminals)
        {
            NumberOf(parts.Find(terminal));
        }

        terminals = terminals[..numbered];
        for (var terminal = 0; terminal < terminals.Length; terminal++)
        {
            terminals[terminal] = terminal;
        }

        var kept = 0;
        foreach (var (weight, ends) in edges)
        {
            var (a, b) = (parts.Find(ends.A), parts.Find(ends.B));
            if (a != b)
            {
                edges[kept++] = new Weighted<Ends>(weight, new Ends(NumberOf(a), NumberOf(b)));
            }
        }

        edges = edges[..kept];
        return numbered;

        int NumberOf(int part) => numbers[part] >= 0 ? numbers[part] : numbers[part] = numbered++;
    }

    private readonly record struct Ends(int A, int B);
}

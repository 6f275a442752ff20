namespace NetDaemon.Algorithms.Graphs;

/// <summary>A node, and the length of a way to it.</summary>
internal readonly record struct Reached(int Node, double Distance)
{
    public static Reached[] AtOnce(ReadOnlySpan<int> nodes) =>
        Array.ConvertAll(nodes.ToArray(), node => new Reached(node, 0));
}

/// <summary>The shortest paths from some sources to every node (Dijkstra). Exact; O(m log n).</summary>
/// <param name="Distance">Infinite where a node cannot be reached.</param>
/// <param name="ParentEdge">The last edge of a node's path; -1 for a source and where there is no path.</param>
internal sealed record ShortestPaths(double[] Distance, int[] ParentEdge)
{
    public static ShortestPaths From(
        Graph graph, ReadOnlySpan<double> weights, ReadOnlySpan<int> sources,
        CancellationToken cancellation = default) =>
        Onward(graph, weights, Reached.AtOnce(sources), cancellation);

    /// <summary>The paths that go on from some ways.</summary>
    public static ShortestPaths Onward(
        Graph graph, ReadOnlySpan<double> weights, ReadOnlySpan<Reached> starts, CancellationToken cancellation)
    {
        var distance = Arrays.Filled(graph.NodeCount, double.PositiveInfinity);
        var parentEdge = Arrays.Filled(graph.NodeCount, -1);
        var queue = new PriorityQueue<int, double>();
        foreach (var (source, length) in starts)
        {
            distance[source] = Math.Min(distance[source], length);
            queue.Enqueue(source, length);
        }

        while (queue.TryDequeue(out var node, out var reached))
        {
            if (reached > distance[node])
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            foreach (var (to, edge) in graph.ArcsFrom(node))
            {
                var through = reached + weights[edge];
                if (through < distance[to])
                {
                    (distance[to], parentEdge[to]) = (through, edge);
                    queue.Enqueue(to, through);
                }
            }
        }

        return new ShortestPaths(distance, parentEdge);
    }
}

namespace NetDaemon.Algorithms.Graphs;

/// <summary>
/// The distances of <see cref="ShortestPaths"/>, bit for bit, without the paths. Narrow buckets take the place of the
/// heap, and a node that leaves its bucket too early is simply scanned again. Where the weights are too uneven for
/// that to be linear, the heap is used after all. Exact; O(m log n) at worst.
/// </summary>
internal static class Distances
{
    private const int Buckets = 1024;
    private const int BucketsInMeanWeight = 8;

    public static double[] From(
        Graph graph, ReadOnlySpan<double> weights, ReadOnlySpan<int> sources, CancellationToken cancellation) =>
        (graph.NodeCount > Buckets / 8 && BucketsPerUnit(weights) is { } scale
            ? ByBuckets(graph, weights, sources, scale, cancellation)
            : null)
        ?? ShortestPaths.From(graph, weights, sources, cancellation).Distance;

    /// <summary>Null where an edge would reach round the ring of buckets.</summary>
    private static double? BucketsPerUnit(ReadOnlySpan<double> weights)
    {
        var (sum, heaviest) = (0.0, 0.0);
        foreach (var weight in weights)
        {
            (sum, heaviest) = (sum + weight, weight > heaviest ? weight : heaviest);
        }

        var scale = BucketsInMeanWeight * (weights.Length / sum);
        return double.IsNormal(scale) && heaviest * scale < Buckets - 2 ? scale : null;
    }

    /// <summary>Null where too many nodes had to be scanned again.</summary>
    private static double[]? ByBuckets(
        Graph graph, ReadOnlySpan<double> weights, ReadOnlySpan<int> sources, double scale,
        CancellationToken cancellation)
    {
        var distance = Arrays.Filled(graph.NodeCount, double.PositiveInfinity);
        var isDue = new bool[graph.NodeCount];

        // Each bucket is a list through the entries. Entry 0 ends a list.
        Span<int> first = stackalloc int[Buckets];
        var entries = new (int Node, int Next)[1024 + sources.Length];
        var (used, free, waiting, arcsLeft) = (0, 0, sources.Length, 3L * weights.Length);
        foreach (var source in sources)
        {
            (distance[source], isDue[source], entries[++used], first[0]) = (0, true, (source, first[0]), used);
        }

        for (var bucket = 0; waiting > 0; bucket = (bucket + 1) & (Buckets - 1))
        {
            cancellation.ThrowIfCancellationRequested();
            while (first[bucket] is > 0 and var entry)
            {
                var node = entries[entry].Node;
                (first[bucket], entries[entry].Next, free, waiting) = (entries[entry].Next, free, entry, waiting - 1);
                if (!isDue[node])
                {
                    continue;
                }

                isDue[node] = false;
                var arcs = graph.ArcsFrom(node);
                if ((arcsLeft -= arcs.Length) < 0)
                {
                    return null;
                }

                var reached = distance[node];
                foreach (var (to, edge) in arcs)
                {
                    if (reached + weights[edge] is var through && through < distance[to])
                    {
                        if (free == 0)
                        {
                            Arrays.Grow(ref entries, (free = ++used) + 1);
                        }

                        ref var list = ref first[(int)((long)(through * scale) & (Buckets - 1))];
                        (entry, free) = (free, entries[free].Next);
                        (distance[to], isDue[to], entries[entry], list) = (through, true, (to, list), entry);
                        waiting++;
                    }
                }
            }
        }

        return distance;
    }
}

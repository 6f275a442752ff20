using System.Numerics;
using System.Runtime.InteropServices;

namespace NetDaemon.Algorithms.Graphs;

/// <summary>
/// The distances of <see cref="ShortestPaths"/>, bit for bit, without the paths. Narrow buckets take the place of the
/// heap, and a node that leaves its bucket too early is simply scanned again. Where the weights are too uneven for
/// that to be linear, the heap is used after all. Exact; O(m log n) at worst.
/// </summary>
internal static class Distances
{
    private const int Buckets = 1024;
    private const int BucketsInMeanWeight = 4;

    public static double[] From(
        Graph graph, ReadOnlySpan<double> weights, ReadOnlySpan<int> sources, CancellationToken cancellation) =>
        Onward(graph, weights, Reached.AtOnce(sources), cancellation);

    /// <param name="starts">None is longer than the heaviest edge.</param>
    public static double[] Onward(
        Graph graph, ReadOnlySpan<double> weights, ReadOnlySpan<Reached> starts, CancellationToken cancellation) =>
        (graph.NodeCount > Buckets / 8 && BucketsPerUnit(weights) is { } scale
            ? new Ring(graph, scale).Search(weights, starts, cancellation)
            : null)
        ?? ShortestPaths.Onward(graph, weights, starts, cancellation).Distance;

    /// <summary>Null where an edge would reach round the ring of buckets.</summary>
    private static double? BucketsPerUnit(ReadOnlySpan<double> weights)
    {
        var (sums, heaviests) = (Vector<double>.Zero, Vector<double>.Zero);
        var blocks = MemoryMarshal.Cast<double, Vector<double>>(weights);
        foreach (var block in blocks)
        {
            (sums, heaviests) = (sums + block, Vector.MaxNative(heaviests, block));
        }

        var (sum, heaviest) = (Vector.Sum(sums), 0.0);
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            heaviest = Math.Max(heaviest, heaviests[lane]);
        }

        foreach (var weight in weights[(blocks.Length * Vector<double>.Count)..])
        {
            (sum, heaviest) = (sum + weight, Math.Max(heaviest, weight));
        }

        var scale = BucketsInMeanWeight * (weights.Length / sum);
        return double.IsNormal(scale) && heaviest * scale < Buckets - 2 ? scale : null;
    }

    /// <summary>
    /// The buckets. A whole bucket is taken out, scanned and filed, each in a loop of its own in which no branch
    /// depends on a distance: the processor cannot foresee such branches, and they would take most of the time.
    /// </summary>
    private sealed class Ring(Graph graph, double scale)
    {
        private readonly double[] _distance = Arrays.Filled(graph.NodeCount, double.PositiveInfinity);

        // Each bucket is a list through the entries, and so are the free ones. Entry 0 ends a list.
        private readonly int[] _first = new int[Buckets];
        private (int Node, int Next, double Distance)[] _entries = new (int, int, double)[1];
        private int _free;
        private int _filed;
        private int[] _due = [];
        private Reached[] _found = new Reached[256];
        private long _scanned;

        /// <summary>Null where too many nodes had to be scanned again.</summary>
        public double[]? Search(
            ReadOnlySpan<double> weights, ReadOnlySpan<Reached> starts, CancellationToken cancellation)
        {
            foreach (var start in starts)
            {
                if (start.Distance < _distance[start.Node])
                {
                    _distance[start.Node] = start.Distance;
                    File([start]);
                }
            }

            for (var bucket = 0; _filed > 0; bucket = (bucket + 1) & (Buckets - 1))
            {
                while (_first[bucket] > 0)
                {
                    cancellation.ThrowIfCancellationRequested();
                    File(Scan(Take(bucket), weights));
                    if (_scanned > 4L * weights.Length)
                    {
                        return null;
                    }
                }
            }

            return _distance;
        }

        /// <summary>Empties a bucket, and gives its nodes that have found no shorter way since.</summary>
        private ReadOnlySpan<int> Take(int bucket)
        {
            var (entries, distance, due) = (_entries, _distance, _due);
            var (last, taken, count) = (0, 0, 0);
            for (var entry = _first[bucket]; entry > 0; entry = entries[entry].Next)
            {
                due[count] = entries[entry].Node;
                count += entries[entry].Distance <= distance[entries[entry].Node] ? 1 : 0;
                (last, taken) = (entry, taken + 1);
            }

            (entries[last].Next, _free, _first[bucket], _filed) = (_free, _first[bucket], 0, _filed - taken);
            return due.AsSpan(0, count);
        }

        /// <summary>Gives the shorter ways that some nodes offer to their neighbours.</summary>
        private ReadOnlySpan<Reached> Scan(ReadOnlySpan<int> nodes, ReadOnlySpan<double> weights)
        {
            var (distance, found, count) = (_distance, _found, 0);
            foreach (var node in nodes)
            {
                var arcs = graph.ArcsFrom(node);
                if (count + arcs.Length > found.Length)
                {
                    Arrays.Grow(ref _found, count + arcs.Length);
                    found = _found;
                }

                _scanned += arcs.Length;
                var reached = distance[node];
                foreach (var (to, edge) in arcs)
                {
                    var (through, held) = (reached + weights[edge], distance[to]);
                    (found[count], distance[to]) = (new Reached(to, through), double.MinNative(through, held));
                    count += held > through ? 1 : 0;
                }
            }

            return found.AsSpan(0, count);
        }

        private void File(ReadOnlySpan<Reached> ways)
        {
            if ((_filed += ways.Length) >= _entries.Length)
            {
                AddEntries();
            }

            var (entries, first, free) = (_entries, _first, _free);
            foreach (var (node, distance) in ways)
            {
                ref var list = ref first[double.ConvertToIntegerNative<long>(distance * scale) & (Buckets - 1)];
                (var entry, free) = (free, entries[free].Next);
                (entries[entry], list) = ((node, list, distance), entry);
            }

            _free = free;
        }

        private void AddEntries()
        {
            var entry = _entries.Length;
            Arrays.Grow(ref _entries, _filed + 256);
            for (_due = new int[_entries.Length]; entry < _entries.Length; entry++)
            {
                (_entries[entry].Next, _free) = (_free, entry);
            }
        }
    }
}

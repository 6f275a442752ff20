using NetDaemon.Algorithms;
using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Benchmarks.Multicast;

/// <summary>The textbook way to bottleneck paths, as the rival of Georgiadis' buckets.</summary>
internal sealed class BinaryHeapDijkstra
{
    private (double Label, int Node)[] _heap = new (double, int)[1024];
    private int _count;

    public BottleneckPaths PathsFrom(Graph graph, double[] weights, int source)
    {
        var label = Arrays.Filled(graph.NodeCount, double.PositiveInfinity);
        var parentEdge = Arrays.Filled(graph.NodeCount, -1);
        Push(label[source] = double.NegativeInfinity, source);
        while (_count > 0)
        {
            var (level, node) = Pop();
            if (level > label[node])
            {
                continue;
            }

            foreach (var (to, edge) in graph.ArcsFrom(node))
            {
                if (label[to] > level && double.MaxNative(level, weights[edge]) is var through && through < label[to])
                {
                    (label[to], parentEdge[to]) = (through, edge);
                    Push(through, to);
                }
            }
        }

        return new BottleneckPaths(label, parentEdge);
    }

    private void Push(double label, int node)
    {
        Arrays.Grow(ref _heap, _count + 1);
        var (heap, at) = (_heap, _count++);
        for (; at > 0 && heap[(at - 1) / 2].Label > label; at = (at - 1) / 2)
        {
            heap[at] = heap[(at - 1) / 2];
        }

        heap[at] = (label, node);
    }

    private (double Label, int Node) Pop()
    {
        var (heap, count) = (_heap, --_count);
        var (least, last, at) = (heap[0], heap[count], 0);
        for (var child = 1; child < count; child = (2 * at) + 1)
        {
            child += heap[child + 1].Label < heap[child].Label ? 1 : 0;
            if (heap[child].Label >= last.Label)
            {
                break;
            }

            (heap[at], at) = (heap[child], child);
        }

        heap[at] = last;
        return least;
    }
}

using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Benchmarks.Routes;

/// <summary>
/// The front of two sums by label setting without bounds. A label is dropped where one that is settled at its node,
/// or at the target, dominates it. Memory is reused from one search to the next, so no time goes on allocating.
/// </summary>
/// <param name="forTwoSums">Looks only at a node's newest label, which is enough for two criteria and no more.</param>
internal sealed class PlainLabelSetting(Graph graph, double[] first, double[] second, bool forTwoSums)
{
    private readonly PriorityQueue<(int Node, int Parent), Sums> _queue = new();
    private readonly List<Sums>[] _settled = [.. Enumerable.Range(0, graph.NodeCount).Select(_ => new List<Sums>())];
    private readonly double[] _newestSecond = new double[graph.NodeCount];

    // The paths could be read from these.
    private readonly List<(int Node, int Parent)> _labels = [];

    public List<Sums> Front(int source, int target)
    {
        Array.ForEach(_settled, labels => labels.Clear());
        Array.Fill(_newestSecond, double.PositiveInfinity);
        _labels.Clear();
        _queue.Enqueue((source, -1), default);
        while (_queue.TryDequeue(out var label, out var sums))
        {
            if (IsDominated(label.Node, sums) || IsDominated(target, sums))
            {
                continue;
            }

            _labels.Add(label);
            _newestSecond[label.Node] = sums.Second;
            if (!forTwoSums || label.Node == target)
            {
                _settled[label.Node].Add(sums);
            }

            foreach (var (to, edge) in graph.ArcsFrom(label.Node))
            {
                var through = new Sums(sums.First + first[edge], sums.Second + second[edge]);
                if (!IsDominated(to, through) && !IsDominated(target, through))
                {
                    _queue.Enqueue((to, _labels.Count - 1), through);
                }
            }
        }

        return _settled[target];
    }

    private bool IsDominated(int node, Sums sums)
    {
        if (forTwoSums)
        {
            return _newestSecond[node] <= sums.Second;
        }

        // Newest first, since those are the likeliest to dominate.
        var settled = _settled[node];
        for (var index = settled.Count - 1; index >= 0; index--)
        {
            if (settled[index].Second <= sums.Second && settled[index].First <= sums.First)
            {
                return true;
            }
        }

        return false;
    }

    internal readonly record struct Sums(double First, double Second) : IComparable<Sums>
    {
        public int CompareTo(Sums other) =>
            First < other.First ? -1 : First > other.First ? 1 : Second.CompareTo(other.Second);
    }
}

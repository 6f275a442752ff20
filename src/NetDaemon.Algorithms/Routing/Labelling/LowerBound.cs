using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Routing.Labelling;

/// <summary>The best that one criterion can come to on the way from a node to a target, by one search back.</summary>
internal readonly struct LowerBound
{
    // Below this, whole numbers add up without rounding.
    private const double ExactBelow = 1L << 53;

    private readonly double[] _remaining;
    private readonly bool _isSum;
    private readonly bool _isWhole;
    private readonly double _shrink;

    public LowerBound(Graph graph, PathCriterion criterion, int[] targets, CancellationToken cancellation)
        : this(graph, criterion, targets.Select(target => (target, criterion.Start)), cancellation)
    {
    }

    private LowerBound(
        Graph graph, PathCriterion criterion, IEnumerable<(int, double)> ends, CancellationToken cancellation)
    {
        _remaining = BestScores.From(graph.Reversed, criterion, ends, [], cancellation).Score;
        _isSum = criterion.Fold == Fold.Sum;
        _isWhole = _isSum && Array.TrueForAll(criterion.Weights, double.IsInteger);
        _shrink = 1 - RoundingIn(graph);
    }

    /// <summary>The share by which two sums along up to two paths can differ, when added in different orders.</summary>
    public static double RoundingIn(Graph graph) => Math.ScaleB(graph.NodeCount + 2, -51);

    /// <summary>The same bound for the paths that pass one of some nodes, each of which leads to a target.</summary>
    public LowerBound ByWayOf(int[] nodes, Graph graph, PathCriterion criterion, CancellationToken cancellation)
    {
        var remaining = _remaining;
        return new LowerBound(graph, criterion, nodes.Select(node => (node, remaining[node])), cancellation);
    }

    public bool LeadsToTarget(int node) => !double.IsNaN(_remaining[node]);

    /// <summary>No path that has this score at this node ends with a better one, not even by rounding.</summary>
    public double Of(int node, double score)
    {
        if (!_isSum)
        {
            return double.MaxNative(score, _remaining[node]);
        }

        var total = score + _remaining[node];
        return _isWhole && total < ExactBelow
            ? total
            : double.MaxNative(score, double.MinNative(total, double.MaxValue) * _shrink);
    }
}

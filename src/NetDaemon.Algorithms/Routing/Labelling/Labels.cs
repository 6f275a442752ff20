using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Routing.Labelling;

/// <summary>The paths of one search, as a tree. A label is a path: its last step, its scores and its rank.</summary>
internal sealed class Labels(Graph graph, int width, int rankWidth, SearchBudget budget)
{
    public const int None = -1;

    private Pages<Step> _steps = new(1, budget);
    private Pages<double> _numbers = new(width + rankWidth, budget);

    public Graph Graph => graph;

    public int Width => width;

    public int RankWidth => rankWidth;

    /// <summary>A path's last edge, which is -1 at a source, and the node where it ends.</summary>
    public Arc EndOf(int label) => _steps[label].End;

    public ReadOnlySpan<double> Scores(int label) => _numbers.Row(label)[..width];

    public ReadOnlySpan<double> Rank(int label) => _numbers.Row(label)[width..];

    public int Add(int parent, Arc end, ReadOnlySpan<double> scoresThenRank)
    {
        var label = _steps.Add();
        _steps[label] = new Step(parent, end);
        var numbers = _numbers.Row(_numbers.Add());

        // For so few, a loop is faster than a call to copy them.
        for (var index = 0; index < numbers.Length; index++)
        {
            numbers[index] = scoresThenRank[index];
        }

        return label;
    }

    /// <summary>A label's edges, from its source on.</summary>
    public int[] PathTo(int label, out int source)
    {
        List<int> edges = [];
        for (; _steps[label] is (not None and var parent, var end); label = parent)
        {
            graph.TraceBack(EndOf(parent).To, end.Edge, end.To, edges);
        }

        source = EndOf(label).To;
        edges.Reverse();
        return [.. edges];
    }

    private readonly record struct Step(int Parent, Arc End);
}

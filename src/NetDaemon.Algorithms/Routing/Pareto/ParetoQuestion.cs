using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Routing.Pareto;

/// <summary>
/// A path may leave a node, or end there, only with a criterion's value in a range, ends included. Windows for the
/// same node and criterion are alternatives.
/// </summary>
internal readonly record struct PathWindow(int Node, int Criterion, double Min, double Max)
{
    /// <summary>In place of a node: the window holds wherever the path ends.</summary>
    public const int WholePath = -1;

    public (double Opens, double Closes) ScoresBy(PathCriterion criterion) =>
        criterion.Fold == Fold.Min ? (-Max, -Min) : (Min, Max);
}

/// <summary>A step that stays at a node, whatever the windows, with its weight by each criterion.</summary>
internal sealed record PathWait(int Node, double[] Weights);

internal sealed record ParetoQuestion(Graph Graph, PathCriterion[] Criteria, int[] Sources, int[] Targets)
{
    public PathWindow[] Windows { get; init; } = [];

    /// <summary>In a route, these are numbered on from the graph's edges.</summary>
    public PathWait[] Waits { get; init; } = [];

    /// <summary>Asks only for the front's first route: the best by the first criterion, ties by the next.</summary>
    public bool FirstOnly { get; init; }

    /// <summary>The same question, with each wait as an edge from its node to itself.</summary>
    public ParetoQuestion WithWaitsAsLoops()
    {
        var loops = Waits.Select(wait => new Edge(wait.Node, wait.Node, Directed: true));
        return Waits.Length == 0 ? this : this with
        {
            Graph = new Graph(Graph.NodeCount, [.. Graph.Edges, .. loops]),
            Criteria = [.. Criteria.Select((criterion, index) =>
                criterion with { Weights = [.. criterion.Weights, .. Waits.Select(wait => wait.Weights[index])] })],
            Waits = [],
        };
    }
}

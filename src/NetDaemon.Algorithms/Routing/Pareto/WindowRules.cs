using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Routing.Labelling;

namespace NetDaemon.Algorithms.Routing.Pareto;

/// <summary>
/// A question's windows, as rules for its search. Early labels hardly ever cover each other, so they multiply fast.
/// This class therefore marks as few labels early as correctness allows.
/// </summary>
internal sealed class WindowRules : IWalkRules
{
    private readonly Windows _windows;
    private readonly ISearchGoal _goal;

    // By criterion; null where no window can be missed by coming early.
    private readonly Lateness?[] _lateness;

    // By criterion: bounds for the paths that pass some window that opens late.
    private readonly LowerBound[] _detours;
    private readonly double[] _estimate;

    public WindowRules(
        ParetoQuestion question, Windows windows, TargetOutlook outlook, ISearchGoal goal,
        CancellationToken cancellation)
    {
        (_windows, _goal, _estimate) = (windows, goal, new double[question.Criteria.Length]);
        var (graph, criteria) = (question.Graph, question.Criteria);
        var openings = criteria.Select((_, index) =>
            Array.FindAll(windows.LateOpenings(index), opening => outlook.LeadsToTarget(opening.Node))).ToArray();
        _lateness = [.. openings.Select((late, index) => late.Length == 0 ? null : new Lateness(
            LateFrom(graph, criteria[index], [.. late.Select(opening => (opening.Node, opening.Last))], cancellation),
            Floor: late.Min(opening => outlook.BoundBy(index).Of(opening.Node, opening.First)),
            windows.Ceiling(index)))];

        int[] nodes = [.. openings.SelectMany(late => late.Select(opening => opening.Node)).Distinct()];
        _detours = [.. criteria.Select((criterion, index) =>
            outlook.BoundBy(index).ByWayOf(nodes, graph, criterion, cancellation))];
    }

    public bool MayLeave(int node, ReadOnlySpan<double> scores) => _windows.Admit(node, scores);

    public bool MayEnd(int node, ReadOnlySpan<double> scores) =>
        _windows.Admit(node, scores) && _windows.Admit(PathWindow.WholePath, scores);

    public bool IsEarly(int node, int index, ReadOnlySpan<double> scores)
    {
        if (_lateness[index] is not { } lateness || !(scores[index] < lateness.From[node]))
        {
            return false;
        }

        // Coming early does no harm once the paths that come in time for such a window are no longer wanted.
        for (var each = 0; each < _estimate.Length; each++)
        {
            _estimate[each] = _detours[each].Of(node, scores[each]);
        }

        _estimate[index] = Math.Max(_estimate[index], lateness.Floor);
        return _estimate[index] <= lateness.Ceiling && _goal.Wants(_estimate);
    }

    /// <summary>
    /// A score grows on the way to a window, so the farther away that is, the lower the score that is no longer early.
    /// </summary>
    private static double[] LateFrom(
        Graph graph, PathCriterion criterion, (int Node, double Score)[] openings, CancellationToken cancellation)
    {
        var latest = openings.Max(opening => opening.Score);
        var negated = openings.Select(opening => (opening.Node, -opening.Score));
        var margin = LowerBound.RoundingIn(graph) * latest;
        var isFiniteSum = criterion.Fold == Fold.Sum && double.IsFinite(latest);
        return Array.ConvertAll(
            BestScores.From(graph.Reversed, criterion, negated, [], cancellation).Score,
            score => double.IsNaN(score) ? score : isFiniteSum ? Math.Min(margin - score, latest) : latest);
    }

    /// <param name="From">By node: the score from which no window ahead is missed; NaN where none lies ahead.</param>
    /// <param name="Floor">The best final score of a path that comes in time for a window that opens late.</param>
    private sealed record Lateness(double[] From, double Floor, double Ceiling);
}

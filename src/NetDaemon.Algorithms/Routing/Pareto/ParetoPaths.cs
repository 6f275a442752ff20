using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Routing.Labelling;

namespace NetDaemon.Algorithms.Routing.Pareto;

/// <summary>
/// One path for each non-dominated combination of values, from any source to any target (Andreica and Tapus,
/// section 9), by a <see cref="LabelSearch"/> that lower bounds from the targets lead. Exact; NP-hard, so
/// exponential at worst. Routes come best first by the first criterion, and are traced as they are read.
/// </summary>
internal static class ParetoPaths
{
    public static IEnumerable<Route> Find(ParetoQuestion question, SearchBudget budget)
    {
        // A path that is never too early gains nothing by waiting, and the outlook enforces a plain upper bound.
        var hasRules = question.Windows.Any(window => !IsUpperBound(window, question.Criteria[window.Criterion]));
        question = hasRules ? question.WithWaitsAsLoops() : question;
        var windows = new Windows(question);
        var outlook = new TargetOutlook(question, windows, budget.Cancellation);
        var fold = new CriteriaFold(question.Criteria);
        var labels = new Labels(question.Graph, fold.Width, fold.Width, budget);
        var goal = new ParetoGoal(labels, outlook, question.FirstOnly, budget);
        var rules = hasRules ? new WindowRules(question, windows, outlook, goal, budget.Cancellation) : null;
        new LabelSearch(labels, fold, goal, rules, budget).Run(question.Sources, question.Targets);
        return goal.Front().Select(label =>
        {
            var edges = labels.PathTo(label, out var source);
            return Route.Along(source, edges, question.Criteria);
        });
    }

    /// <summary>The front by any monotone fold. A route's values are its scores.</summary>
    public static IEnumerable<Route> Find(
        Graph graph, IMonotoneFold fold, int[] sources, int[] targets, SearchBudget budget)
    {
        var labels = new Labels(graph, fold.Width, fold.Width, budget);
        var goal = new ParetoGoal(labels, outlook: null, firstOnly: false, budget);
        new LabelSearch(labels, fold, goal, rules: null, budget).Run(sources, targets);
        return goal.Front().Select(label =>
        {
            var edges = labels.PathTo(label, out var source);
            return new Route(source, edges, labels.Scores(label).ToArray());
        });
    }

    private static bool IsUpperBound(PathWindow window, PathCriterion criterion) =>
        window.Node == PathWindow.WholePath && window.ScoresBy(criterion).Opens <= criterion.Start;
}

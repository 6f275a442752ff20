using NetDaemon.Algorithms.Routing.Labelling;

namespace NetDaemon.Algorithms.Routing.Nonlinear;

/// <summary>
/// The cheapest path where each type of connection is priced by its total latency (Andreica and Tapus, section 8),
/// on any graph and for real latencies: a <see cref="LabelSearch"/> over the totals, least possible cost first.
/// Exact up to the rounding of the cost; NP-hard, so exponential at worst.
/// </summary>
internal static class NonlinearPath
{
    /// <summary>Null where there is no path. The route's values are its total latencies by type.</summary>
    public static Route? Find(NonlinearQuestion question, SearchBudget budget)
    {
        int[] targets = [.. question.Targets.Distinct()];
        var part = new Subgraph(question.Graph, question.Sources)
            .Towards(targets, (_, edge, _) => question.Types[edge] >= 0);
        if (part.Sources.Length == 0)
        {
            return null;
        }

        var usable = new NonlinearQuestion(
            part.Graph, part.Restrict(question.Types), part.Restrict(question.Latencies), question.Cost, part.Sources,
            [.. Enumerable.Range(0, targets.Length)]);
        var route = Search(usable, budget);
        return new Route(part.WholeNode(route.Source), Array.ConvertAll(route.Edges, part.WholeEdge), route.Values);
    }

    private static Route Search(NonlinearQuestion question, SearchBudget budget)
    {
        var (tangents, known) = Relaxation.Of(question, budget.Cancellation);
        var criteria = question.LatencyByType();
        var byType = Array.ConvertAll(
            criteria, criterion => new LowerBound(question.Graph, criterion, question.Targets, budget.Cancellation));
        var goal = new NonlinearGoal(question.Cost, byType, tangents, question.Cost.Of(known.Values));
        var labels = new Labels(question.Graph, criteria.Length, rankWidth: 1, budget);
        new LabelSearch(labels, new CriteriaFold(criteria), goal, rules: null, budget)
            .Run(question.Sources, question.Targets);
        if (goal.Cheapest == Labels.None)
        {
            return known;
        }

        var edges = labels.PathTo(goal.Cheapest, out var source);
        return question.RouteAlong(source, edges);
    }
}

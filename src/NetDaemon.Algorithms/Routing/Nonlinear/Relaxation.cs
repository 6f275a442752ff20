namespace NetDaemon.Algorithms.Routing.Nonlinear;

/// <summary>
/// The best bounds and the cheapest path that some rounds of pricing a question linearly have found. A heuristic, on
/// which only the search's speed depends.
/// </summary>
/// <param name="Bounds">Several, as a label that has used much of one type is best bounded by other prices.</param>
internal sealed record Relaxation(TangentBound[] Bounds, Route Cheapest)
{
    private const int Rounds = 48;
    private const int KeptBounds = 6;

    /// <param name="question">It has a source, and every node leads to a target.</param>
    public static Relaxation Of(NonlinearQuestion question, CancellationToken cancellation)
    {
        var (mixture, nothing) = (new PathMixture(question.Cost), new double[question.Cost.Terms.Length]);
        PriorityQueue<TangentBound, double> kept = new();
        var (cheapest, lower, upper) = (default(Route), 0.0, double.PositiveInfinity);
        for (var round = 1; ; round++)
        {
            var bound = new TangentBound(question, mixture.Latencies, cancellation);
            var source = question.Sources.MinBy(source => bound.Remaining.Score[source]);
            var atLeast = bound.Of(source, nothing, nothing);
            lower = Math.Max(lower, atLeast);
            kept.Enqueue(bound, atLeast);
            if (kept.Count > KeptBounds)
            {
                kept.Dequeue();
            }

            var route = question.RouteAlong(source, bound.Remaining.PathBack(source, out _));
            if (question.Cost.Of(route.Values) is var cost && (cost < upper || cheapest is null))
            {
                (cheapest, upper) = (route, cost);
            }

            if (round == Rounds || !NonlinearGoal.CouldBeat(lower, upper) || !mixture.Improve(route.Values))
            {
                return new Relaxation([.. kept.UnorderedItems.Select(item => item.Element)], cheapest);
            }
        }
    }
}

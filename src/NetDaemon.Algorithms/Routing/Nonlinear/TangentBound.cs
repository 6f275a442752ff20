namespace NetDaemon.Algorithms.Routing.Nonlinear;

/// <summary>
/// A lower bound on the cost of any path through a label. A convex term lies above its tangents, and a maximum
/// above any weighted mean, so one linear price for each type bounds the cost, and one search back from the targets
/// finds the least that is left to pay at those prices.
/// </summary>
internal sealed class TangentBound
{
    // The bound is a difference. What is subtracted is raised by this share, to outweigh its rounding.
    private const double Caution = 1e-14;

    private readonly PowerTerm[] _terms;
    private readonly double[] _touching;
    private readonly double[] _slopes;
    private readonly double[] _intercepts;

    /// <param name="touching">The latency at which each tangent touches its term. Any will give a true bound.</param>
    public TangentBound(NonlinearQuestion question, double[] touching, CancellationToken cancellation)
    {
        (_terms, _touching) = (new PowerTerm[touching.Length], touching);
        question.Cost.SumBelow(touching, _terms);
        _slopes = [.. _terms.Zip(touching, (term, latency) => term.SlopeAt(latency))];
        _intercepts = [.. _touching.Select((latency, type) => Intercept(type, latency))];

        var prices = new double[question.Latencies.Length];
        for (var edge = 0; edge < prices.Length; edge++)
        {
            // NaN is 0 times infinity, and 0 is a safe price for it.
            prices[edge] = double.MaxNumber(_slopes[question.Types[edge]] * question.Latencies[edge], 0);
        }

        var sum = new PathCriterion(Fold.Sum, prices);
        Remaining = BestScores.From(question.Graph.Reversed, sum, question.Targets, [], cancellation);
    }

    /// <summary>The cheapest ways to a target at the tangents' prices.</summary>
    public BestScores Remaining { get; }

    /// <param name="latencies">The label's totals so far.</param>
    /// <param name="least">The least totals with which it can end.</param>
    public double Of(int node, ReadOnlySpan<double> latencies, ReadOnlySpan<double> least)
    {
        var bound = Remaining.Score[node];
        for (var type = 0; type < _slopes.Length; type++)
        {
            // Past the point of touching, a term only draws further away from its tangent.
            bound += (_slopes[type] * latencies[type])
                + (least[type] > _touching[type] ? Intercept(type, least[type]) : _intercepts[type]);
        }

        // An overflow says nothing about the cost.
        return double.IsFinite(bound) ? bound : 0;
    }

    /// <summary>Where the line of a type's slope through its term at this latency meets the axis.</summary>
    private double Intercept(int type, double latency) =>
        _terms[type].At(latency) - (_slopes[type] * latency * (1 + Caution));
}

namespace NetDaemon.Algorithms.Routing.Nonlinear;

/// <summary>A convex price for a total latency: the coefficient is above 0 and the exponent at least 1.</summary>
internal readonly record struct PowerTerm(double Coefficient, double Exponent)
{
    public double At(double latency) => Coefficient * Power(latency, Exponent);

    public double SlopeAt(double latency) => Coefficient * Exponent * Power(latency, Exponent - 1);

    private static double Power(double number, double exponent) => exponent switch
    {
        1 => number,
        2 => number * number,
        _ => Math.Pow(number, exponent),
    };
}

/// <summary>The sum or the maximum of one term for each type of connection.</summary>
internal sealed record NonlinearCost(PowerTerm[] Terms, Fold Fold)
{
    // How closely the weighted mean that stands in for a maximum follows the largest term.
    private const double Sharpness = 100;

    public double Of(ReadOnlySpan<double> latencies)
    {
        var cost = 0.0;
        for (var type = 0; type < Terms.Length; type++)
        {
            var price = Terms[type].At(latencies[type]);
            cost = Fold == Fold.Sum ? cost + price : Math.Max(cost, price);
        }

        return cost;
    }

    /// <summary>
    /// Gives terms whose sum is nowhere above this cost, and close to it at these latencies: for a maximum, a
    /// weighted mean that favours the largest.
    /// </summary>
    public void SumBelow(ReadOnlySpan<double> latencies, Span<PowerTerm> terms)
    {
        Terms.CopyTo(terms);
        if (Fold == Fold.Sum)
        {
            return;
        }

        var (largest, total) = (Of(latencies), 0.0);
        Span<double> weights = stackalloc double[terms.Length];
        for (var type = 0; type < terms.Length; type++)
        {
            // NaN comes of a cost that is 0 or infinite, where any weights will do.
            total += weights[type] =
                double.MinNumber(Math.Pow(terms[type].At(latencies[type]) / largest, Sharpness), 1);
        }

        for (var type = 0; type < terms.Length; type++)
        {
            terms[type] = terms[type] with { Coefficient = terms[type].Coefficient * (weights[type] / total) };
        }
    }
}

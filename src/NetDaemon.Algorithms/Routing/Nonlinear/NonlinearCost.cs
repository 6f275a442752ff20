namespace NetDaemon.Algorithms.Routing.Nonlinear;

/// <summary>A convex price for a total latency: the coefficient is above 0 and the exponent at least 1.</summary>
internal readonly record struct PowerTerm(double Coefficient, double Exponent)
{
    public double At(double latency) => Coefficient * Exponent switch
    {
        1 => latency,
        2 => latency * latency,
        _ => Math.Pow(latency, Exponent),
    };

    public double SlopeAt(double latency) => Coefficient * Exponent * Math.Pow(latency, Exponent - 1);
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
    /// Terms whose sum is nowhere above this cost, and close to it at these latencies: for a maximum, a weighted mean
    /// that favours the largest.
    /// </summary>
    public PowerTerm[] SumBelow(double[] latencies)
    {
        if (Fold == Fold.Sum)
        {
            return Terms;
        }

        // NaN comes of a cost that is 0 or infinite, where any weights will do.
        var largest = Of(latencies);
        double[] weights = [.. Terms.Select((term, type) =>
            double.MinNumber(Math.Pow(term.At(latencies[type]) / largest, Sharpness), 1))];
        var total = weights.Sum();
        return [.. Terms.Select((term, type) => term with { Coefficient = term.Coefficient * (weights[type] / total) })];
    }

    /// <summary>The slopes of <see cref="SumBelow"/>.</summary>
    public double[] SlopesAt(double[] latencies) =>
        [.. SumBelow(latencies).Select((term, type) => term.SlopeAt(latencies[type]))];
}

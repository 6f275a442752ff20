namespace NetDaemon.LoadTest.Reports;

/// <summary>A plot's scale, from its first tick to its last.</summary>
internal sealed record Axis(IReadOnlyList<double> Ticks, Func<double, string> Label, bool IsLogarithmic = false)
{
    private static readonly double[] RoundSteps = [1, 2, 5, 10];

    /// <summary>From zero, in at most five round steps.</summary>
    public static Axis Linear(double highest, Func<double, string> label)
    {
        var rough = (highest > 0 ? highest : 1) / 5;
        var decade = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = decade * RoundSteps.First(multiple => multiple * decade >= rough * 0.999);
        var steps = (int)Math.Ceiling((5 * rough / step) - 1e-9);
        return new([.. Enumerable.Range(0, steps + 1).Select(tick => tick * step)], label);
    }

    /// <summary>Over whole decades, with ticks at 2 and 5 as well where the values span little.</summary>
    public static Axis Logarithmic(IEnumerable<double> values, Func<double, string> label)
    {
        List<double> positive = [.. values.Where(value => value > 0).DefaultIfEmpty(1)];
        var (low, high) = (positive.Min(), positive.Max() * 1.001);
        var first = (int)Math.Floor(Math.Log10(low));
        var ticks = Enumerable.Range(first, (int)Math.Log10(high / low) + 3)
            .SelectMany(power => RoundSteps[..(high / low < 40 ? 3 : 1)].Select(step => step * Math.Pow(10, power)))
            .ToList();
        var (from, to) = (Math.Max(0, ticks.FindLastIndex(tick => tick <= low)), ticks.FindIndex(tick => tick >= high));
        return new(ticks[from..(to + 1)], label, IsLogarithmic: true);
    }

    /// <summary>From 0 at the first tick to 1 at the last.</summary>
    public double Share(double value) => IsLogarithmic
        ? Math.Log(Math.Max(value, Ticks[0]) / Ticks[0]) / Math.Log(Ticks[^1] / Ticks[0])
        : (value - Ticks[0]) / (Ticks[^1] - Ticks[0]);
}

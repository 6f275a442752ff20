namespace NetDaemon.Benchmarks.Comparison;

/// <summary>The latencies are to the subscribers where there are any, and otherwise to the answer.</summary>
internal sealed record Round(double EventsPerSecond, double Median, double P99);

internal static class Medians
{
    /// <summary>Not a number where there are no values.</summary>
    public static double Median<T>(this IEnumerable<T> rounds, Func<T, double> value) =>
        rounds.Percentile(value, 50);

    public static double Percentile<T>(this IEnumerable<T> all, Func<T, double> value, double percent) =>
        all.Select(value).Order().ToList() is [_, ..] sorted
            ? sorted[(int)Math.Ceiling(sorted.Count * percent / 100) - 1]
            : double.NaN;
}

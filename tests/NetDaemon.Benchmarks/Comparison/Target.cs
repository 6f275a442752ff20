namespace NetDaemon.Benchmarks.Comparison;

/// <summary>A bound on the ratio of netd's figure to another, and its line of the table.</summary>
internal sealed record Target(double Bound, bool IsCeiling)
{
    public static Target AtMost(double ratio) => new(ratio, true);

    public static Target AtLeast(double ratio) => new(ratio, false);

    public static string PerSecond(double rate) => $"{rate:N0}/s";

    public static string Megabytes(double bytes) => $"{bytes / 1e6:N0} MB";

    public static void PrintHeader() => Measure.Header("Measure", "netd", "Against", "Ratio", "Target", "Result");

    /// <summary>A line that explains another, and has no target of its own.</summary>
    public static void Note(string measure, double ours, string rival, double theirs, Func<double, string> show) =>
        Measure.Row(measure, show(ours), $"{rival}: {show(theirs)}", $"{ours / theirs:0.00}", "none", "");

    /// <param name="theirs">Not a number where the rival did not run.</param>
    public void Print(string measure, double ours, string rival, double theirs, Func<double, string> show)
    {
        var (ratio, ran) = (ours / theirs, !double.IsNaN(theirs));
        Measure.Row(
            measure,
            show(ours),
            ran ? $"{rival}: {show(theirs)}" : rival,
            ran ? $"{ratio:0.00}" : "",
            $"{(IsCeiling ? "at most" : "at least")} {Bound}",
            !ran ? "skipped" : (IsCeiling ? ratio <= Bound : ratio >= Bound) ? "met" : "**missed**");
    }
}

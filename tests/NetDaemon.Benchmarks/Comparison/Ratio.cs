namespace NetDaemon.Benchmarks.Comparison;

/// <summary>The table's lines, each of which sets a figure of netd beside another.</summary>
internal static class Ratio
{
    public static string PerSecond(double rate) => $"{rate:N0}/s";

    public static string Megabytes(double bytes) => $"{bytes / 1e6:N0} MB";

    public static void PrintHeader() => Measure.Header("Measure", "netd", "Against", "Ratio");

    /// <param name="theirs">Not a number where the rival did not run, which leaves the line out.</param>
    public static void Print(string measure, double ours, string rival, double theirs, Func<double, string> show)
    {
        if (!double.IsNaN(theirs))
        {
            Measure.Row(measure, show(ours), $"{rival}: {show(theirs)}", $"{ours / theirs:0.00}");
        }
    }

    public static void PrintAlone(string measure, string ours) => Measure.Row(measure, ours, "", "");
}

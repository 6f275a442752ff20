using System.Text.Json.Serialization;
using HdrHistogram;
using NetDaemon.LoadTest.Driving;

namespace NetDaemon.LoadTest.Reports;

/// <summary>The latencies of a whole run.</summary>
internal sealed record Distribution(
    long Count, double MeanMs, double P50Ms, double P90Ms, double P99Ms, double P999Ms, double MaxMs)
{
    /// <summary>Latency by the number of nines in the percentile, as far as the count bears out.</summary>
    [JsonIgnore]
    public IReadOnlyList<(double Nines, double Ms)> Curve { get; private init; } = [];

    /// <summary>Null where nothing was recorded.</summary>
    public static Distribution? Of(LongHistogram histogram)
    {
        if (histogram.TotalCount == 0)
        {
            return null;
        }

        double At(double percent) => Milliseconds(histogram, percent);
        var nines = Enumerable.Range(0, 1 + (int)(20 * Math.Log10(histogram.TotalCount))).Select(step => step / 20.0);
        return new(histogram.TotalCount, histogram.GetMean() / 1e6, At(50), At(90), At(99), At(99.9), At(100))
        {
            Curve = [.. nines.Select(x => (x, At(100 * (1 - Math.Pow(10, -x)))))],
        };
    }

    public static double Milliseconds(LongHistogram histogram, double percent) =>
        Math.Round(1000 * Latencies.Percentile(histogram, percent), 6);
}

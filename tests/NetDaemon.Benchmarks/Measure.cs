using System.Diagnostics;

namespace NetDaemon.Benchmarks;

/// <summary>Times rivals in turns within one run, so that a noisy machine slows them alike.</summary>
internal static class Measure
{
    public static double Seconds(Action work)
    {
        var start = Stopwatch.GetTimestamp();
        work();
        return (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
    }

    /// <summary>Each rival's median time, after one round that warms up.</summary>
    public static double[] Medians(int rounds, params Action[] rivals) =>
        Medians(rounds, Array.ConvertAll(rivals, rival => (Func<double>)(() => Seconds(rival))));

    /// <summary>For rivals that time themselves, because they have to set something up first.</summary>
    public static double[] Medians(int rounds, params Func<double>[] rivals)
    {
        var times = Array.ConvertAll(rivals, _ => new List<double>());
        for (var round = 0; round <= rounds; round++)
        {
            for (var rival = 0; rival < rivals.Length; rival++)
            {
                GC.Collect();
                times[rival].Add(rivals[rival]());
            }
        }

        return Array.ConvertAll(times, taken => taken.Skip(1).Order().ElementAt(rounds / 2));
    }

    public static string Show(double seconds) => seconds switch
    {
        < 1e-6 => $"{seconds * 1e9:0} ns",
        < 1e-3 => $"{seconds * 1e6:G3} µs",
        < 1 => $"{seconds * 1e3:G3} ms",
        _ => $"{seconds:G3} s",
    };

    public static void Header(params string[] columns)
    {
        Row(columns);
        Row(Array.ConvertAll(columns, _ => "---"));
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}

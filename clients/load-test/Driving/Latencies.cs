using System.Diagnostics;
using HdrHistogram;

namespace NetDaemon.LoadTest.Driving;

/// <summary>Collects latencies from any thread, in nanoseconds to three digits.</summary>
internal sealed class Latencies
{
    private const long Longest = 3_600_000_000_000;
    private static readonly double NanosecondsPerTick = 1e9 / Stopwatch.Frequency;

    private readonly Lock _lock = new();
    private LongHistogram _histogram = NewHistogram();
    private LongHistogram _taken = NewHistogram();

    /// <summary>Is told each latency's start and end, as timestamps, one at a time.</summary>
    public Action<long, long>? Observer { get; set; }

    public static LongHistogram NewHistogram() => new(Longest, 3);

    /// <summary>In seconds; 0 where nothing was recorded.</summary>
    public static double Percentile(HistogramBase histogram, double percent) =>
        histogram.TotalCount == 0 ? 0 : histogram.GetValueAtPercentile(percent) / 1e9;

    public void Record(long start, long end)
    {
        lock (_lock)
        {
            Add(start, end);
        }
    }

    /// <summary>Records requests that ended together: those from `first` up to, but without, `next`.</summary>
    public void Record(Timeline starts, long first, long next, long end)
    {
        lock (_lock)
        {
            for (var request = first; request < next; request++)
            {
                Add(starts[request], end);
            }
        }
    }

    /// <summary>What was recorded since the last call. It holds until the next, which uses it again.</summary>
    public LongHistogram Take()
    {
        _taken.Reset();
        lock (_lock)
        {
            (_taken, _histogram) = (_histogram, _taken);
        }

        return _taken;
    }

    private void Add(long start, long end)
    {
        _histogram.RecordValue(Math.Clamp((long)((end - start) * NanosecondsPerTick), 0, Longest));
        Observer?.Invoke(start, end);
    }
}

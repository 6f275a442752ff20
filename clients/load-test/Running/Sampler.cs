using System.Diagnostics;
using HdrHistogram;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Reports;

namespace NetDaemon.LoadTest.Running;

/// <summary>Reads the meter at intervals, for the progress and the plots, and adds the intervals up.</summary>
internal sealed class Sampler(Meter meter, Pace pace, OwnDaemon? daemon, Action<Sample> progress)
{
    private const double MostSamples = 200;

    private readonly long _start = Stopwatch.GetTimestamp();
    private long _answered = meter.Answered;
    private double _seconds;

    public List<Sample> Samples { get; } = [];

    public LongHistogram ToAnswer { get; } = Latencies.NewHistogram();

    public LongHistogram ToSubscriber { get; } = Latencies.NewHistogram();

    public LongHistogram OfQuery { get; } = Latencies.NewHistogram();

    /// <summary>Samples until the load ends.</summary>
    public async Task RunAsync(Task load)
    {
        var interval = double.IsFinite(pace.Seconds) ? Math.Clamp(pace.Seconds / MostSamples, 0.25, 10) : 0.25;
        while (Samples.Count == 0 || !load.IsCompleted)
        {
            await load.WaitAsync(TimeSpan.FromSeconds(interval)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            var (before, sample) = (_seconds, Take());

            // The rate of a last sliver of time would be noise. Its latencies are in the totals.
            if (Samples.Count == 0 || sample.Seconds - before > interval / 2)
            {
                Samples.Add(sample);
                progress(sample);
            }
        }

        // The load may have ended while the last sample was being taken.
        Take();
    }

    private static Spread? Drain(Latencies latencies, LongHistogram total)
    {
        var interval = latencies.Take();
        total.Add(interval);
        return interval.TotalCount == 0
            ? null
            : new Spread(Distribution.Milliseconds(interval, 50), Distribution.Milliseconds(interval, 99));
    }

    private Sample Take()
    {
        var (seconds, answered) = (Stopwatch.GetElapsedTime(_start).TotalSeconds, meter.Answered);
        var sample = new Sample(
            seconds,
            (answered - _answered) * (double)pace.Batch / Math.Max(seconds - _seconds, 1e-6),
            Drain(meter.ToAnswer, ToAnswer),
            Drain(meter.ToSubscriber, ToSubscriber),
            Drain(meter.OfQuery, OfQuery),
            daemon?.ResidentMemory()?.Now);
        (_seconds, _answered) = (seconds, answered);
        return sample;
    }
}

using System.Diagnostics;

namespace NetDaemon.LoadTest.Driving;

/// <summary>Sends one stretch of load to the lanes in turn. It blocks, so it needs a thread of its own.</summary>
internal sealed class Pacer(IReadOnlyList<Lane> lanes, Meter meter, Pace pace, CancellationToken cancellation)
{
    private const int MostEventsInWrite = 4096;

    /// <summary>How long after its end an open loop goes on with requests that are overdue.</summary>
    private const double OvertimeSeconds = 5;

    private readonly long _earlier = lanes.Sum(lane => lane.Times.Count);
    private readonly List<Task> _writes = [];
    private readonly long _start = Stopwatch.GetTimestamp();
    private long _requests;
    private long _events;
    private bool _ranDry;

    private double Elapsed => (double)(Stopwatch.GetTimestamp() - _start) / Stopwatch.Frequency;

    private bool HasMore => !_ranDry && _events < pace.MostEvents && !pace.Enough.IsCancellationRequested;

    public Stretch Run()
    {
        var unsent = pace.Rate is { } rate ? RunOpen(rate) : RunClosed();
        meter.WaitUntilSettled(_earlier + _requests, cancellation);
        return new Stretch(_requests, _events, Elapsed, unsent);
    }

    private long RunClosed()
    {
        while (HasMore && Elapsed < pace.Seconds)
        {
            var now = Stopwatch.GetTimestamp();
            Send(meter.Settled + pace.Window - _earlier - _requests, _ => now);
            meter.WaitUntilSettled(_earlier + _requests - pace.Window + 1, cancellation);
        }

        return 0;
    }

    /// <summary>
    /// A request keeps the time of the schedule however late it leaves, so a stall counts against every request that
    /// it held up, and not only against the one that met it.
    /// </summary>
    private long RunOpen(double rate)
    {
        var planned = (long)Math.Ceiling(rate * pace.Seconds);
        long TimeOf(long request) => _start + (long)(request / rate * Stopwatch.Frequency);
        while (HasMore && _requests < planned && Elapsed < pace.Seconds + OvertimeSeconds)
        {
            cancellation.ThrowIfCancellationRequested();
            var due = Math.Min(planned, (long)(Elapsed * rate) + 1) - _requests;
            if (due > 0)
            {
                Send(due, TimeOf);
            }
            else
            {
                Nap.For((_requests / rate) - Elapsed);
            }
        }

        return HasMore ? planned - _requests : 0;
    }

    private void Send(long requests, Func<long, long> timeOf)
    {
        var (first, limit) = (_earlier + _requests, _events + MostEventsInWrite);
        for (; requests > 0 && _events < limit && HasMore; requests--)
        {
            var lane = lanes[(int)((_earlier + _requests) % lanes.Count)];
            var events = lane.Add(timeOf(_requests), (int)Math.Min(pace.Batch, pace.MostEvents - _events));
            (_ranDry, _events, _requests) = (events == 0, _events + events, _requests + Math.Sign(events));
        }

        for (var request = first; request < Math.Min(_earlier + _requests, first + lanes.Count); request++)
        {
            _writes.Add(lanes[(int)(request % lanes.Count)].FlushAsync(cancellation));
        }

        Task.WhenAll(_writes).GetAwaiter().GetResult();
        _writes.Clear();
    }
}

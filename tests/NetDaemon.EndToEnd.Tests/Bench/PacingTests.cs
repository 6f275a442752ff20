using System.Diagnostics;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Workloads;

namespace NetDaemon.EndToEnd.Tests.Bench;

public sealed class PacingTests
{
    [Fact]
    public async Task An_open_loop_counts_a_stall_against_every_request_that_was_due_in_it()
    {
        await using var rig = new Rig();
        rig.Lanes.Add(new ScriptedLane(rig.Meter, stall: TimeSpan.FromMilliseconds(500)));
        List<long> starts = [];
        rig.Meter.ToAnswer.Observer = (start, _) => starts.Add(start);

        var stretch = await rig.RunAsync(new Pace { Rate = 1000, Seconds = double.PositiveInfinity, MostEvents = 200 });

        // The first write held up all the others, which were then answered the moment they left.
        Assert.Equal(200, stretch.Requests);
        Assert.True(Latencies.Percentile(rig.Meter.ToAnswer.Take(), 1) > 0.29);
        Assert.All(starts.Index(), start =>
            Assert.Equal(start.Index, Stopwatch.GetElapsedTime(starts[0], start.Item).TotalMilliseconds, 0.01));
    }

    [Fact]
    public async Task A_closed_loop_fills_its_window_and_never_passes_it()
    {
        await using var rig = new Rig();
        var lane = new ScriptedLane(rig.Meter, TimeSpan.Zero);
        rig.Lanes.Add(lane);

        var stretch = await rig.RunAsync(new Pace { Window = 100, Batch = 3, Seconds = 600, MostEvents = 1000 });

        Assert.Equal((334, 1000, 100), (stretch.Requests, stretch.Events, lane.MostInFlight));
    }

    [Fact]
    public void A_timeline_keeps_every_time_that_a_slow_reader_still_needs()
    {
        var read = 0L;
        var times = new Timeline(() => read);
        for (var request = 0; request < 10_000; request++)
        {
            times.Add(request * 7);
            for (; read < request / 2; read++)
            {
                Assert.Equal(read * 7, times[read]);
            }
        }
    }

    /// <summary>Answers each write at once, but for the first, which blocks for a time.</summary>
    private sealed class ScriptedLane(Meter meter, TimeSpan stall)
        : Lane(Feed.ForNetwork("n", MeshChurn.Create(10, seed: 1).Events), meter)
    {
        public long MostInFlight { get; private set; }

        public override long Answered => Meter.Answered;

        protected override async Task SendAsync(ReadOnlyMemory<byte> frames, CancellationToken cancellation)
        {
            await Task.Delay(Answered == 0 ? stall : TimeSpan.Zero, cancellation);
            MostInFlight = Math.Max(MostInFlight, Times.Count - Answered);
            Meter.ToAnswer.Record(Times, Answered, Times.Count, Stopwatch.GetTimestamp());
            Meter.AddAnswers(Times.Count - Answered);
        }
    }
}

using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Reports;
using NetDaemon.LoadTest.Wire;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Running;

/// <summary>One run from end to end: set up, warm up, measure, check, and clear away.</summary>
internal sealed class LoadRun(Plan plan, Subject subject, IProgressView view, CancellationToken cancellation)
{
    /// <summary>The most events that one network got, the warm-up's included, even if the run failed.</summary>
    public long EventsSent { get; private set; }

    public async Task<Report> RunAsync()
    {
        // A wrong address or token shows here, before there is anything to remove.
        await subject.Networks.ListNetworksAsync(
            new(), deadline: DateTime.UtcNow.AddMinutes(1), cancellationToken: cancellation);
        var networks = new OwnNetworks(subject.Networks);
        try
        {
            view.Step(plan.Networks == 1 ? "Loading the network" : $"Loading {plan.Networks} networks");
            return await DriveAsync(await networks.CreateAsync(plan.Networks, plan.Scenario, cancellation));
        }
        finally
        {
            if (subject.Own is null && await networks.RemoveAsync() is { } leftovers)
            {
                view.Warn(leftovers);
            }
        }
    }

    private async Task<Report> DriveAsync(NetworkStatus[] networks)
    {
        var started = DateTimeOffset.Now;
        using var writers = new Peers(subject.Connect);
        using var readers = new Peers(subject.Connect);
        await using var rig = new Rig(cancellation) { Patience = plan.Patience };
        rig.Lanes.AddRange(networks.Select(status => new ApplyLane(
            rig, writers.ForStream(), status.Network.Name, status.Cursor, plan.Scenario.Events)));
        try
        {
            var audience = new Audience(plan, rig, readers);
            await audience.GatherAsync();
            var asker = new Asker(rig, readers.Own(), plan.Scenario.Lasting, plan.Seed);
            var expected = double.PositiveInfinity;
            if (plan.WarmUpSeconds > 0)
            {
                view.Step("Warming up");
                var warmUp = plan.Pace with { Seconds = plan.WarmUpSeconds, MostEvents = long.MaxValue };
                var (_, warm) = await PlayAsync(rig, asker, warmUp);
                expected = 1.5 * warm.Samples.Max(sample => sample.EventsPerSecond);
            }

            Prepare(rig, expected);
            view.Step("Measuring");
            var (stretch, sampler) = await PlayAsync(rig, asker, plan.Pace);
            if (stretch.Requests == 0)
            {
                throw new RunFailedException("No event is left to measure after the setup and the warm-up.");
            }

            var memory = MemoryOf(sampler);
            view.Step("Checking");
            var setting = Reporting.SettingOf(plan, subject, networks[0], started);
            return Reporting.ReportOf(setting, stretch, sampler) with
            {
                Memory = memory,
                Checks = await audience.ConcludeAsync(),
            };
        }
        finally
        {
            EventsSent = rig.Lanes.Max(lane => lane.Events);
        }
    }

    /// <summary>Encodes the events ahead, as far as a few seconds of waiting and some memory allow.</summary>
    private void Prepare(Rig rig, double eventsPerSecond)
    {
        const double MostAhead = 2_000_000;
        const double AheadWithoutEstimate = 200_000;
        var pace = plan.Pace;
        var wanted = Math.Min(pace.MostEvents, (pace.Rate * pace.Batch ?? eventsPerSecond) * pace.Seconds);
        var total = wanted < long.MaxValue ? Math.Min(wanted, MostAhead) : AheadWithoutEstimate;
        foreach (var lane in rig.Lanes)
        {
            cancellation.ThrowIfCancellationRequested();
            lane.Feed.Prepare((long)(total / rig.Lanes.Count) + 1);
        }

        GC.Collect();
    }

    private async Task<(Stretch Stretch, Sampler Sampler)> PlayAsync(Rig rig, Asker asker, Pace pace)
    {
        var sampler = new Sampler(rig.Meter, pace, subject.Own, view.Show);
        var load = WriteAndAskAsync();
        await sampler.RunAsync(load);
        return (await load, sampler);

        async Task<Stretch> WriteAndAskAsync()
        {
            using var enough = new CancellationTokenSource();
            var rate = plan.QueriesPerSecond;
            var asking = rate > 0 ? asker.RunAsync(rate, enough.Token) : Task.CompletedTask;
            try
            {
                return await rig.RunAsync(pace);
            }
            finally
            {
                await enough.CancelAsync();
                await rig.WaitAsync(asking, "the answer to a query");
            }
        }
    }

    private Memory? MemoryOf(Sampler sampler) => subject.Own?.ResidentMemory() is var (now, peak)
        ? new Memory(now, Math.Max(peak, sampler.Samples.Max(sample => sample.ResidentBytes) ?? now))
        : null;
}

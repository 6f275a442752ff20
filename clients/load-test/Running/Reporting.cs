using System.Runtime.InteropServices;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Reports;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Running;

/// <summary>Turns what a run has measured into its report.</summary>
internal static class Reporting
{
    public static Report ReportOf(Setting setting, Stretch stretch, Sampler sampler) =>
        new(setting, stretch.Seconds, stretch.Requests, stretch.Events, stretch.Unsent)
        {
            EventToAnswer = Distribution.Of(sampler.ToAnswer),
            EventToSubscriber = Distribution.Of(sampler.ToSubscriber),
            Query = Distribution.Of(sampler.OfQuery),
            Samples = sampler.Samples,
        };

    public static Setting SettingOf(Plan plan, Subject subject, NetworkStatus network, DateTimeOffset started) => new(
        plan.Workload,
        plan.Source,
        plan.Seed,
        plan.Networks,
        network.Nodes,
        network.Links,
        network.Trees.Count,
        plan.Pace.Rate,
        plan.Pace.Rate is null ? plan.Pace.Window : null,
        plan.Pace.Batch,
        plan.Subscribers,
        plan.IdleWatches,
        plan.QueriesPerSecond,
        plan.WarmUpSeconds,
        subject.Own is null ? $"{subject.Address.Scheme}://{subject.Address.Authority}" : null,
        $"{Words.Count(Environment.ProcessorCount, "core")}, {RuntimeInformation.OSDescription}",
        started);
}

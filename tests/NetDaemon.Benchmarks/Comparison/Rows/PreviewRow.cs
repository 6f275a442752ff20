using System.Diagnostics;
using NetDaemon.Benchmarks.Comparison.Rivals;
using NetDaemon.LoadTest.Workloads;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Comparison.Rows;

/// <summary>What a random node's failure would do, asked of the large mesh and of one with 1% of its nodes.</summary>
internal static class PreviewRow
{
    public static async Task RunAsync(Settings settings)
    {
        var (few, random) = (settings.Large / 100, new Random(1));
        await using var large = await NetdRival.StartAsync(settings, Settings.MeshOf(settings.Large));
        await using var small = await NetdRival.StartAsync(settings, Settings.MeshOf(few));
        var rounds = await settings.InTurnsAsync(
            () => MedianAsync(large, settings.Large), () => MedianAsync(small, few));
        var (ofLarge, ofSmall) = (rounds[0].Median(time => time), rounds[1].Median(time => time));
        Ratio.Print(
            $"A preview of one failure at {settings.Large:N0} nodes", ofLarge, $"at {few:N0}", ofSmall, Measure.Show);

        async Task<double> MedianAsync(NetdRival netd, int nodes)
        {
            List<double> times = [];
            for (var round = Stopwatch.StartNew(); round.Elapsed.TotalSeconds < settings.Seconds / 2;)
            {
                var failure = Make.FailNode(MeshChurn.Id(random.Next(1, nodes)));
                var start = Stopwatch.GetTimestamp();
                await netd.Daemon.Client.Networks.PreviewAsync(
                    new PreviewRequest { Network = NetdRival.Network, Events = { failure } },
                    cancellationToken: settings.Cancellation);
                times.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
            }

            return times.Median(time => time);
        }
    }
}

using NetDaemon.Benchmarks.Comparison.Rivals;
using NetDaemon.LoadTest.Driving;

namespace NetDaemon.Benchmarks.Comparison.Rows;

/// <summary>Time and memory on the large mesh.</summary>
internal static class SizeRows
{
    public static async Task ScaleAsync(Settings settings)
    {
        var few = settings.Large / 100;
        await using var large = await NetdRival.StartAsync(settings, Settings.MeshOf(settings.Large));
        await using var small = await NetdRival.StartAsync(settings, Settings.MeshOf(few));
        var (measure, against) = ($"Time for an event at {settings.Large:N0} nodes", $"at {few:N0}");
        await CompareAsync("in requests of 100", settings.Batched, round => 1 / round.EventsPerSecond);
        await CompareAsync("one at a time", new Pace { Seconds = settings.Seconds / 2 }, round => round.Median);

        async Task CompareAsync(string how, Pace pace, Func<Round, double> time)
        {
            var rounds = await settings.InTurnsAsync(() => large.RunAsync(pace), () => small.RunAsync(pace));
            Ratio.Print($"{measure}, {how}", rounds[0].Median(time), against, rounds[1].Median(time), Measure.Show);
        }
    }

    /// <summary>The peak is the kernel's, over the whole life of the process.</summary>
    public static async Task MemoryAsync(Settings settings)
    {
        await using var netd = await NetdRival.StartAsync(settings, Settings.MeshOf(settings.Large));
        var loaded = netd.ResidentBytes().Now;
        await netd.RunAsync(settings.Batched with { Seconds = settings.Seconds * (settings.Rounds + 1) });
        var (measure, (churned, peak)) = ($"Resident memory at {settings.Large:N0} nodes", netd.ResidentBytes());
        Ratio.PrintAlone($"{measure}, loaded", Ratio.Megabytes(loaded));
        Ratio.PrintAlone($"{measure}, after fast churn", Ratio.Megabytes(churned));
        Ratio.PrintAlone($"{measure}, peak", Ratio.Megabytes(peak));
    }

    /// <summary>The first fifth is left to the history, which fills up.</summary>
    public static async Task ChurnAsync(Settings settings)
    {
        const int Readings = 100;
        await using var netd = await NetdRival.StartAsync(settings, Settings.MeshOf(settings.Large));
        var pace = new Pace { Seconds = settings.Minutes * 60 / Readings, Rate = settings.Rate, Batch = 4 };
        List<double> resident = [];
        while (resident.Count < Readings)
        {
            await netd.RunAsync(pace);
            resident.Add(netd.ResidentBytes().Now);
            await Console.Error.WriteLineAsync($"  {resident.Count}%: {Ratio.Megabytes(resident[^1])}");
        }

        double Fifth(int number) => resident.Chunk(Readings / 5).ElementAt(number - 1).Median(bytes => bytes);
        var measure = $"Resident memory at {settings.Large:N0} nodes over {settings.Minutes} minutes "
            + $"of {pace.Rate * pace.Batch:N0} events a second";
        Ratio.Print($"{measure}, last fifth", Fifth(5), "second fifth", Fifth(2), Ratio.Megabytes);
        Ratio.PrintAlone($"{measure}, highest", Ratio.Megabytes(resident.Max()));
        Ratio.PrintAlone($"{measure}, peak since the start", Ratio.Megabytes(netd.ResidentBytes().Peak));
    }
}

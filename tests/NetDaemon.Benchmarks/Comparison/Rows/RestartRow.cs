using System.Diagnostics;
using NetDaemon.Benchmarks.Comparison.Rivals;

namespace NetDaemon.Benchmarks.Comparison.Rows;

/// <summary>
/// From starting the process, after a clean stop, until it has answered a call and then an event: the runtime's start,
/// compiling, and recovery from a snapshot with hardly a commit after it. The files are in the page cache.
/// </summary>
internal static class RestartRow
{
    public static async Task RunAsync(Settings settings)
    {
        await using var ours = await NetdRival.StartAsync(settings, Settings.MeshOf(settings.Large));
        await using var other = await NetdRival.StartOtherAsync(settings, Settings.MeshOf(settings.Large));
        await ours.Daemon.TerminateAsync();
        await (other?.Daemon.TerminateAsync() ?? Task.CompletedTask);
        var rounds = await (settings with { WarmUp = 0 }).InTurnsAsync(Turn(ours), Turn(other));
        Print("answer", round => round.Answer);
        Print("write", round => round.Write);

        void Print(string what, Func<(double Answer, double Write), double> time)
        {
            var measure = $"From a restart to the first {what}, at {settings.Large:N0} nodes";
            if (other is null)
            {
                Ratio.PrintAlone(measure, Measure.Show(rounds[0].Median(time)));
            }

            Ratio.Print(measure, rounds[0].Median(time), NetdRival.Other, rounds[1].Median(time), Measure.Show);
        }

        Func<Task<(double, double)>> Turn(NetdRival? netd)
        {
            var events = Settings.MeshOf(settings.Large).Events.Take(settings.Rounds).ToList();
            var round = 0;
            return () => netd is null ? Task.FromResult((double.NaN, double.NaN)) : RoundAsync(netd, events[round++]);
        }

        async Task<(double, double)> RoundAsync(NetdRival netd, V1.Event change)
        {
            settings.Cancellation.ThrowIfCancellationRequested();
            var (daemon, clock) = (netd.Daemon, Stopwatch.StartNew());
            await daemon.RestartAsync();
            await daemon.Client.StatusAsync(NetdRival.Network);
            var answered = clock.Elapsed.TotalSeconds;
            await daemon.Client.ApplyAsync(NetdRival.Network, change);
            var written = clock.Elapsed.TotalSeconds;
            await daemon.TerminateAsync();
            await Console.Error.WriteLineAsync($"  answer {Measure.Show(answered)}, write {Measure.Show(written)}");
            return (answered, written);
        }
    }
}

using NetDaemon.Cli.Output;
using NetDaemon.LoadTest.Reports;
using NetDaemon.LoadTest.Running;

namespace NetDaemon.Cli.Commands.Bench;

/// <summary>A line on standard error for each step, and at most one for each second of load.</summary>
internal sealed class BenchProgress : IProgressView
{
    private int _shownSecond;

    public void Step(string step)
    {
        _shownSecond = 0;
        Console.Error.WriteLine(step);
    }

    public void Show(Sample sample)
    {
        if ((int)sample.Seconds > _shownSecond)
        {
            _shownSecond = (int)sample.Seconds;
            Console.Error.WriteLine(
                $"{_shownSecond,5} s {Words.Rate(sample.EventsPerSecond),10} events/s"
                + $"{P99("to answer", sample.EventToAnswer)}{P99("to subscriber", sample.EventToSubscriber)}"
                + (sample.ResidentBytes is { } bytes ? $" {Words.Megabytes(bytes),8}" : ""));
        }
    }

    public void Warn(string warning) => Text.Warn(warning);

    private static string P99(string what, Spread? spread) =>
        spread is null ? "" : $"  p99 {what} {Words.Time(spread.P99Ms),7}";
}

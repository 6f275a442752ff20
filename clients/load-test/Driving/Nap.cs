using System.Runtime.InteropServices;

namespace NetDaemon.LoadTest.Driving;

/// <summary>
/// A short sleep. The runtime's own take whole milliseconds, which an open loop would count as the daemon's latency,
/// and spinning would take a core from the daemon.
/// </summary>
internal static class Nap
{
    private const double LongestSeconds = 0.05;

    /// <summary>May end early.</summary>
    public static void For(double seconds)
    {
        seconds = Math.Clamp(seconds, 0, LongestSeconds);
        if (OperatingSystem.IsWindows())
        {
            // Its timer ticks only every 16 ms, so the rest is spent yielding.
            Thread.Sleep(Math.Max(0, (int)(seconds * 1000) - 16));
        }
        else
        {
            _ = SleepMicroseconds((uint)(seconds * 1e6));
        }
    }

    [DllImport("libc", EntryPoint = "usleep")]
    private static extern int SleepMicroseconds(uint microseconds);
}

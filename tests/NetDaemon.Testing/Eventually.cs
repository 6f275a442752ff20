using System.Diagnostics;

namespace NetDaemon.Testing;

internal static class Eventually
{
    /// <summary>For what another process does and announces to nobody.</summary>
    public static Task HoldsAsync(Func<Task<bool>> condition) => PollAsync(condition, pauseMilliseconds: 20);

    /// <summary>A condition that makes no call is cheap, so it is noticed sooner.</summary>
    public static Task HoldsAsync(Func<bool> condition) =>
        PollAsync(() => Task.FromResult(condition()), pauseMilliseconds: 2);

    private static async Task PollAsync(Func<Task<bool>> condition, int pauseMilliseconds)
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(pauseMilliseconds))
        {
            if (clock.Elapsed > Netd.Patience)
            {
                throw new TimeoutException("The condition never came to hold.");
            }
        }
    }
}

using System.Diagnostics;

namespace NetDaemon.Testing;

internal static class Eventually
{
    /// <summary>For what another process does and announces to nobody.</summary>
    public static async Task HoldsAsync(Func<Task<bool>> condition)
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(20))
        {
            if (clock.Elapsed > Netd.Patience)
            {
                throw new TimeoutException("The condition never came to hold.");
            }
        }
    }
}

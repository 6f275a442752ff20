using System.Diagnostics;
using NetDaemon.Testing;

namespace NetDaemon.Clients.Tests;

internal static class Eventually
{
    /// <summary>For what another process does and announces to nobody.</summary>
    public static async Task HoldsAsync(Func<Task<bool>> condition)
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(20))
        {
            Assert.True(clock.Elapsed < Netd.Patience, "The condition never came to hold.");
        }
    }
}

using NetDaemon.Testing;

namespace NetDaemon.Faults.Tests;

internal static class Eventually
{
    public static Task HoldsAsync(Func<bool> condition) => HoldsAsync(() => Task.FromResult(condition()));

    public static async Task HoldsAsync(Func<Task<bool>> condition)
    {
        using var patience = new CancellationTokenSource(Netd.Patience);
        while (!await condition())
        {
            await Task.Delay(2, patience.Token);
        }
    }
}

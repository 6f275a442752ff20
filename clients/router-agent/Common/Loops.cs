namespace NetDaemon.Agent.Common;

internal static class Loops
{
    /// <summary>Runs loops side by side until one ends. It then ends the others, and ends as that one did.</summary>
    public static async Task RunAsync(Func<CancellationToken, Task>[] loops, CancellationToken cancellation)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var running = Array.ConvertAll(loops, loop => Task.Run(() => loop(ending.Token), ending.Token));
        var first = await Task.WhenAny(running);
        await ending.CancelAsync();
        await Task.WhenAll(running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }
}

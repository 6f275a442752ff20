using System.Collections.Concurrent;

namespace NetDaemon.Server.Common;

internal static class ReadAhead
{
    private const int Depth = 4;

    /// <summary>Makes the items on a thread of its own, a few ahead of their use.</summary>
    public static IEnumerable<T> OnOwnThread<T>(this IEnumerable<T> items)
    {
        using var ready = new BlockingCollection<T>(Depth);
        using var unwanted = new CancellationTokenSource();
        var making = OwnThread.Run(() =>
        {
            try
            {
                foreach (var item in items)
                {
                    ready.Add(item, unwanted.Token);
                }
            }
            finally
            {
                ready.CompleteAdding();
            }
        });
        try
        {
            foreach (var item in ready.GetConsumingEnumerable())
            {
                yield return item;
            }
        }
        finally
        {
            unwanted.Cancel();
            making.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }

        making.GetAwaiter().GetResult();
    }
}

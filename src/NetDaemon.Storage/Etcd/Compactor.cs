using System.Diagnostics;
using Etcdserverpb;

namespace NetDaemon.Storage.Etcd;

/// <summary>
/// Has etcd forget overwritten and deleted values, which by default it never does. Each process compacts after its
/// own writes, so none has to be chosen for it.
/// </summary>
internal static class Compactor
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(1);

    // A watch that is further behind than this has to read everything again.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    public static async Task RunAsync(Store store, long afterBytes)
    {
        var (compactedAt, clock) = (0L, Stopwatch.StartNew());
        while (true)
        {
            await Task.Delay(Period, store.Etcd.Closed);
            var written = store.Committer.Bytes;
            if (written - compactedAt >= (clock.Elapsed < LongestPause ? afterBytes : 1))
            {
                await CompactAsync(store).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                (compactedAt, clock) = (written, Stopwatch.StartNew());
            }
        }
    }

    /// <summary>It fails where another has compacted further; any other failure is made good by the next.</summary>
    private static async Task CompactAsync(Store store)
    {
        var revision = (await store.Etcd.RunAsync(Ops.Get(store.Keys.Clock))).Header.Revision;
        await Task.Delay(Grace, store.Etcd.Closed);

        // It waits for the work itself, or compactions would queue up in etcd faster than they are done.
        var connection = store.Etcd.Connection;
        await connection.Kv.CompactAsync(
            new CompactionRequest { Revision = revision, Physical = true },
            await connection.Headers,
            DateTime.UtcNow + LongestPause);
    }
}

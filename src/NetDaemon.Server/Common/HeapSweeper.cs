using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Common;

/// <summary>
/// Starts a collection at the two moments when much has just become garbage, before the heap grows to hold more. It
/// runs in the background, so no network stops for it.
/// </summary>
internal static class HeapSweeper
{
    private const int HugeChanges = 250_000;
    private const long SmallHeap = 256 << 20;

    public static int PlacementsIn(Commit commit)
    {
        var changes = 0;
        for (var index = 0; index < commit.Trees.Count; index++)
        {
            changes += commit.Trees[index].Changes.Count;
        }

        return changes;
    }

    /// <summary>Building a huge tree takes as much again as it keeps.</summary>
    public static void AfterCommit(long changes, Task durable)
    {
        if (changes > HugeChanges)
        {
            _ = GiveBackAsync(durable);
        }
    }

    /// <summary>
    /// The pages that the writer copied during a snapshot are garbage once it is saved. A collection takes time by the
    /// whole heap, so it is worth it only for a network that is a good part of that.
    /// </summary>
    public static void AfterSnapshot(long bytes)
    {
        if (GC.GetTotalMemory(false) is > SmallHeap and var heap && bytes > heap / 32)
        {
            Collect();
        }
    }

    /// <summary>The collector gives a large region back once it has stayed free for five collections.</summary>
    private static async Task GiveBackAsync(Task durable)
    {
        const int Collections = 7;
        await durable.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        for (var turn = 0; turn < Collections; turn++)
        {
            Collect();
            await Task.Delay(TimeSpan.FromMilliseconds(200));
        }
    }

    private static void Collect() => GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);
}

using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Common;

/// <summary>
/// Left to itself the collector lets a large heap double before it looks through all of it, and keeps what it frees.
/// This calls it at the two moments when much has just become garbage.
/// </summary>
internal static class HeapCompactor
{
    private const int HugeChanges = 250_000;
    private const long SmallHeap = 256 << 20;

    // Compacting stops every network, for about 0.7 s at this size.
    private const long LargestCompacted = 1 << 30;

    public static int PlacementsIn(Commit commit)
    {
        var changes = 0;
        for (var index = 0; index < commit.Trees.Count; index++)
        {
            changes += commit.Trees[index].Changes.Count;
        }

        return changes;
    }

    /// <summary>Building a huge tree takes as much again as it keeps. Only compacting gives that back.</summary>
    public static void AfterCommit(long changes, Task durable)
    {
        if (changes > HugeChanges)
        {
            _ = durable.ContinueWith(_ => Collect(compact: GC.GetTotalMemory(false) < LargestCompacted),
                TaskScheduler.Default);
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
            Collect(compact: false);
        }
    }

    private static void Collect(bool compact) =>
        GC.Collect(GC.MaxGeneration, compact ? GCCollectionMode.Aggressive : GCCollectionMode.Forced, compact, compact);
}

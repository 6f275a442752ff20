using NetDaemon.Storage.V1;

namespace NetDaemon.Server;

/// <summary>
/// Building a huge tree leaves more garbage than the tree holds, and ordinary events would not cause the full
/// collection that frees it for minutes.
/// </summary>
internal static class Leftovers
{
    private const int HugeChanges = 250_000;

    public static int Weigh(Commit commit)
    {
        var changes = 0;
        for (var index = 0; index < commit.Trees.Count; index++)
        {
            changes += commit.Trees[index].Changes.Count;
        }

        return changes;
    }

    /// <summary>Starts a collection in the background, once a commit of huge weight is no longer needed.</summary>
    public static void Collect(int changes, Task durable)
    {
        if (changes > HugeChanges)
        {
            _ = durable.ContinueWith(
                _ => GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false), TaskScheduler.Default);
        }
    }
}

using Mvccpb;

namespace NetDaemon.Storage.Etcd;

/// <summary>Reads and deletes ranges of any size, a page at a time, so that etcd stays quick for others.</summary>
internal static class Ranges
{
    private const int PageBytes = 4 << 20;
    private const int FewestKeys = 8;
    private const int MostKeys = 4096;

    /// <param name="revision">Of etcd. With 0, each page is read as it is by then.</param>
    public static IEnumerable<KeyValue> Read(this EtcdClient etcd, string from, string end, long revision = 0)
    {
        for (var limit = FewestKeys; ;)
        {
            var page = etcd.RunAsync(Ops.Get(from, end, limit, revision)).Await().Responses[0].ResponseRange;
            foreach (var pair in page.Kvs)
            {
                yield return pair;
            }

            if (!page.More)
            {
                yield break;
            }

            // etcd limits a page by its keys only, and walks the index of the whole range for each.
            var fitting = (long)limit * PageBytes / page.CalculateSize();
            limit = (int)Math.Clamp(fitting, FewestKeys, Math.Min(8 * limit, MostKeys));
            from = page.Kvs[^1].Key.ToStringUtf8() + '\0';
        }
    }

    public static IEnumerable<KeyValue> ReadFolder(this EtcdClient etcd, string folder, long revision = 0) =>
        etcd.Read(folder, Keys.End(folder), revision);

    /// <summary>Deletes the keys before an end from a folder of numbered keys, the lowest first.</summary>
    public static async Task DeleteNumberedAsync(this EtcdClient etcd, string folder, string end)
    {
        while ((await etcd.RunAsync(Ops.Get(folder, end, limit: 1))).Responses[0].ResponseRange is { Count: > 0 } left)
        {
            if (left.Count <= MostKeys)
            {
                await etcd.RunAsync(Ops.Delete(folder, end));
                return;
            }

            // So many keys span at least so many numbers, so none of these pages reaches the end.
            var lowest = Keys.NumberIn(folder, left.Kvs[0].Key);
            for (var keys = (ulong)MostKeys; keys < (ulong)left.Count; keys += MostKeys)
            {
                await etcd.RunAsync(
                    Ops.Delete(Keys.At(folder, lowest + keys - MostKeys), Keys.At(folder, lowest + keys)));
            }
        }
    }
}

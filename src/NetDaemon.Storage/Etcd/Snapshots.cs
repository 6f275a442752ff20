using Etcdserverpb;
using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Etcd;

/// <summary>The networks' snapshots: each is a blob, which takes effect when its network's entry names it.</summary>
internal sealed class Snapshots(Store store)
{
    private readonly Keys _keys = store.Keys;
    private readonly Blobs _blobs = new(store);

    public Task<Blob> WriteAsync(string history, ulong revision, IEnumerable<byte[]> parts, Compare fence) =>
        _blobs.WriteAsync(_keys.Snapshots(history), revision, parts, fence);

    public async Task<long> ReplaceAsync(Tenure tenure, ulong revision, IEnumerable<byte[]> parts)
    {
        if (revision > tenure.Head.Revision)
        {
            throw new JournalException(
                $"A snapshot of revision {revision} is ahead of the log, which ends at {tenure.Head.Revision}.");
        }

        var (history, savedAt) = (tenure.History, new Head { Revision = revision, Bytes = tenure.Head.Bytes });
        var (key, folder) = (Keys.In(_keys.Networks, history), _keys.Snapshots(history));
        var isOwner = Ops.Holds(Keys.In(_keys.Owners, history), tenure.Owner);
        var blob = await WriteAsync(history, revision, parts, isOwner);
        var old = (await store.Etcd.RunAsync(Ops.Get(key))).Found() ?? throw Tenure.Ended();
        var before = old.Open(Entry.Parser);
        if (revision < before.SavedAt.Revision)
        {
            // The commits between the two may have been trimmed.
            throw new JournalException(
                $"A snapshot of revision {revision} cannot replace that of revision {before.SavedAt.Revision}.");
        }

        var entry = new Entry { Header = before.Header, SavedAt = savedAt, Snapshot = blob };

        // The second condition keeps a try that arrives late from naming a snapshot that is gone.
        var answer = await store.Committer.CommitAsync(new TxnRequest
        {
            Compare = { isOwner, Ops.WasPutAt(key, old.ModRevision) },
            Success = { Ops.Put(key, store.Format.Seal(entry)), Ops.Delete(folder, Keys.At(folder, revision)) },
            Failure = { Ops.Get(key) },
        }, history);
        return answer.Succeeded || entry.Equals(answer.Found().TryOpen(Entry.Parser))
            ? blob.Bytes
            : throw Tenure.Ended();
    }

    public IEnumerable<byte[]> Read(Listing listing) => listing.Entry.Snapshot.Pieces == 0
        ? []
        : _blobs.Read(_keys.Snapshots(listing.History), listing.Entry.SavedAt.Revision, listing.Entry.Snapshot);

    public Task DeleteAsync(string history) =>
        store.Etcd.RunAsync(Ops.Delete(_keys.Snapshots(history), Keys.End(_keys.Snapshots(history))));
}

using Etcdserverpb;
using Google.Protobuf;
using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Etcd;

/// <summary>The networks' commits: one record for each append, under its last revision.</summary>
internal sealed class CommitLog(Store store)
{
    private readonly Keys _keys = store.Keys;
    private readonly Blobs _blobs = new(store);

    public async Task AppendAsync(Tenure tenure, ulong firstRevision, IReadOnlyList<byte[]> commits)
    {
        var (history, before) = (tenure.History, tenure.Head);
        if (firstRevision != before.Revision + 1)
        {
            throw new JournalException($"Revision {firstRevision} does not follow revision {before.Revision}.");
        }

        var head = new Head
        {
            Revision = before.Revision + (ulong)commits.Count,
            Bytes = before.Bytes + commits.Sum(commit => (long)commit.Length),
        };
        var record = new Record { FirstRevision = firstRevision, Head = head, Tenure = tenure.Owner.Tenure };
        var isOwner = Ops.Holds(Keys.In(_keys.Owners, history), tenure.Owner);
        if (head.Bytes - before.Bytes + (4L * commits.Count) <= GroupCommitter.ValueBytes)
        {
            record.Commits.Add(commits.Select(commit => UnsafeByteOperations.UnsafeWrap(commit)));
        }
        else
        {
            record.Blob = await _blobs.WriteAsync(_keys.LargeCommits(history), head.Revision, commits, isOwner);
        }

        var (recordKey, headKey) = (Keys.At(_keys.Log(history), head.Revision), Keys.In(_keys.Heads, history));
        var append = new TxnRequest
        {
            Compare = { isOwner, Ops.Holds(headKey, before) },
            Success = { Ops.Put(recordKey, record), Ops.Put(headKey, head) },
            Failure = { Ops.Get(recordKey) },
        };

        // An earlier try may have been applied, and its answer lost. Then the record is there, with this tenure.
        var answer = await store.Committer.CommitAsync(append, history);
        tenure.Head = answer.Succeeded || answer.Found().TryOpen(Record.Parser)?.Tenure == record.Tenure
            ? head
            : throw Tenure.Ended();
    }

    /// <summary>The kept commits after a revision, without gaps. They may begin later than that.</summary>
    public IEnumerable<(ulong Revision, byte[] Commit)> Read(Listing listing, ulong after)
    {
        var (folder, last) = (_keys.Log(listing.History), listing.Head.Revision);
        ulong? next = null;
        foreach (var pair in after < last ? store.Etcd.Read(Keys.At(folder, after + 1), Keys.At(folder, last + 1)) : [])
        {
            var record = pair.Open(Record.Parser);
            if (record.FirstRevision != (next ??= record.FirstRevision))
            {
                break;
            }

            foreach (var commit in record.Blob is { } blob
                ? _blobs.Read(_keys.LargeCommits(listing.History), record.Head.Revision, blob)
                : record.Commits.Select(commit => commit.ToByteArray()))
            {
                if (next++ > after)
                {
                    yield return (next.Value - 1, commit);
                }
            }
        }

        if ((next ??= Math.Max(after, listing.Stored.SnapshotRevision) + 1) <= last)
        {
            throw Values.Damaged($"revision {next} of network {listing.Name} is missing");
        }
    }

    /// <summary>Deletes the records that end at a revision or before it; with null, all of them.</summary>
    public async Task TrimAsync(string history, ulong? through)
    {
        var (records, blobs) = (_keys.Log(history), _keys.LargeCommits(history));
        await store.Etcd.DeleteNumberedAsync(records, EndOf(records));
        await store.Etcd.RunAsync(Ops.Delete(blobs, EndOf(blobs)));

        string EndOf(string folder) => through is { } last ? Keys.At(folder, last + 1) : Keys.End(folder);
    }
}

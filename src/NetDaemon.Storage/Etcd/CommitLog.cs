using Etcdserverpb;
using Google.Protobuf;
using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Etcd;

/// <summary>The networks' commits, in records that are kept under their last revisions.</summary>
internal sealed class CommitLog(Store store)
{
    // A record is trimmed whole, so each network keeps up to this much that nobody needs.
    private const int RecordBytes = 32 << 10;

    private readonly Keys _keys = store.Keys;
    private readonly Blobs _blobs = new(store);

    public async Task AppendAsync(Tenure tenure, ulong firstRevision, IReadOnlyList<byte[]> commits)
    {
        if (firstRevision != tenure.Head.Revision + 1)
        {
            throw new JournalException($"Revision {firstRevision} does not follow revision {tenure.Head.Revision}.");
        }

        var isOwner = Ops.Holds(Keys.In(_keys.Owners, tenure.History), tenure.Owner);
        for (var rest = new Queue<byte[]>(commits); rest.Count > 0;)
        {
            var records = TakeFitting(rest, tenure);
            if (records.Count == 0)
            {
                var (large, folder) = (Following(tenure.Head, tenure), _keys.LargeCommits(tenure.History));
                large.Blob = await _blobs.WriteAsync(folder, large.FirstRevision, [rest.Dequeue()], isOwner);
                (large.Head.Revision, large.Head.Bytes) = (large.FirstRevision, large.Head.Bytes + large.Blob.Bytes);
                records.Add(large);
            }

            await CommitAsync(tenure, records, isOwner);
        }
    }

    /// <summary>The kept commits after a revision. They may begin later, and skip what is trimmed meanwhile.</summary>
    public IEnumerable<(ulong Revision, byte[] Commit)> Read(Listing listing, ulong after)
    {
        var (folder, last) = (_keys.Log(listing.History), listing.Head.Revision);
        ulong? next = null;
        foreach (var pair in after < last ? store.Etcd.Read(Keys.At(folder, after + 1), Keys.At(folder, last + 1)) : [])
        {
            var record = pair.Open(Record.Parser);

            // A trim takes the oldest first, so it leaves no record before a gap.
            if (next is { } expected && record.FirstRevision != expected
                && store.Etcd.RunAsync(Ops.Get(Keys.At(folder, expected - 1))).Await().Found() is not null)
            {
                break;
            }

            next = record.FirstRevision;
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

    private static Record Following(Head head, Tenure tenure) =>
        new() { FirstRevision = head.Revision + 1, Head = head.Clone(), Tenure = tenure.Owner.Tenure };

    /// <summary>The records of the next commits that fit one transaction: none, if the first is too large.</summary>
    private static List<Record> TakeFitting(Queue<byte[]> commits, Tenure tenure)
    {
        List<Record> records = [];
        var (room, roomInRecord) = (GroupCommitter.ValueBytes, 0);
        while (commits.TryPeek(out var commit) && commit.Length <= room)
        {
            if (roomInRecord <= 0)
            {
                records.Add(Following(records.Count > 0 ? records[^1].Head : tenure.Head, tenure));
                roomInRecord = RecordBytes;
            }

            records[^1].Commits.Add(UnsafeByteOperations.UnsafeWrap(commits.Dequeue()));
            records[^1].Head.Revision++;
            records[^1].Head.Bytes += commit.Length;
            room -= commit.Length + Blobs.ItemOverheadBytes;
            roomInRecord -= commit.Length + Blobs.ItemOverheadBytes;
        }

        return records;
    }

    private async Task CommitAsync(Tenure tenure, List<Record> records, Compare isOwner)
    {
        var (folder, headKey) = (_keys.Log(tenure.History), Keys.In(_keys.Heads, tenure.History));
        var head = records[^1].Head;
        var answer = await store.Committer.CommitAsync(new TxnRequest
        {
            Compare = { isOwner, Ops.Holds(headKey, tenure.Head) },
            Success =
            {
                records.Select(record => Ops.Put(Keys.At(folder, record.Head.Revision), record)),
                Ops.Put(headKey, head),
            },
            Failure = { Ops.Get(Keys.At(folder, head.Revision)) },
        }, tenure.History);

        // An earlier try may have been applied, and its answer lost. Then the record is there, with this tenure.
        tenure.Head = answer.Succeeded || answer.Found().TryOpen(Record.Parser)?.Tenure == tenure.Owner.Tenure
            ? head
            : throw Tenure.Ended();
    }
}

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
        RequireNext(tenure, firstRevision);
        Segments.RequireConsecutive(firstRevision, commits);
        var isOwner = IsOwner(tenure);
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

            await CommitAsync(tenure, records);
        }
    }

    /// <summary>
    /// Moves the log on by one revision that has a snapshot in place of its commit, and deletes all before it. Its
    /// record is empty and begins past its own end, so a feed finds a gap and has the replicas read the snapshot.
    /// </summary>
    public async Task<long> ReplaceAsync(Tenure tenure, ulong revision, IEnumerable<byte[]> parts)
    {
        RequireNext(tenure, revision);
        var (history, key) = (tenure.History, Keys.In(_keys.Networks, tenure.History));
        var blob = await _blobs.WriteAsync(_keys.Snapshots(history), revision, parts, IsOwner(tenure));
        var old = (await store.Etcd.RunAsync(Ops.Get(key))).Found() ?? throw Tenure.Ended();
        var head = new Head { Revision = revision, Bytes = tenure.Head.Bytes };
        var entry = new Entry { Header = old.Open(Entry.Parser).Header, SavedAt = head, Snapshot = blob };
        await CommitAsync(tenure, [Following(head, tenure)],
        [
            Ops.Put(key, store.Format.Seal(entry)),
            .. _keys.DataFolders(history).Select(folder => Ops.Delete(folder, Keys.At(folder, revision))),
        ]);
        return blob.Bytes;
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

    private static void RequireNext(Tenure tenure, ulong revision)
    {
        if (revision != tenure.Head.Revision + 1)
        {
            throw new JournalException($"Revision {revision} does not follow revision {tenure.Head.Revision}.");
        }
    }

    private static Record Following(Head head, Tenure tenure) =>
        new() { FirstRevision = head.Revision + 1, Head = head.Clone(), Tenure = tenure.Owner.Tenure };

    /// <summary>The records of the next commits that fit one transaction: none, if the first is too large.</summary>
    private static List<Record> TakeFitting(Queue<byte[]> commits, Tenure tenure)
    {
        List<Record> records = [];
        var (bytesLeft, bytesLeftInRecord) = (GroupCommitter.ValueBytes, 0);
        while (commits.TryPeek(out var commit) && commit.Length <= bytesLeft)
        {
            if (bytesLeftInRecord <= 0)
            {
                records.Add(Following(records.Count > 0 ? records[^1].Head : tenure.Head, tenure));
                bytesLeftInRecord = RecordBytes;
            }

            records[^1].Commits.Add(UnsafeByteOperations.UnsafeWrap(commits.Dequeue()));
            records[^1].Head.Revision++;
            records[^1].Head.Bytes += commit.Length;
            bytesLeft -= commit.Length + Blobs.ItemOverheadBytes;
            bytesLeftInRecord -= commit.Length + Blobs.ItemOverheadBytes;
        }

        return records;
    }

    private Compare IsOwner(Tenure tenure) => Ops.Holds(Keys.In(_keys.Owners, tenure.History), tenure.Owner);

    private async Task CommitAsync(Tenure tenure, List<Record> records, params RequestOp[] besides)
    {
        var (folder, headKey) = (_keys.Log(tenure.History), Keys.In(_keys.Heads, tenure.History));
        var head = records[^1].Head;
        var answer = await store.Committer.CommitAsync(new TxnRequest
        {
            Compare = { IsOwner(tenure), Ops.Holds(headKey, tenure.Head) },
            Success =
            {
                records.Select(record => Ops.Put(Keys.At(folder, record.Head.Revision), store.Format.Seal(record))),
                Ops.Put(headKey, head),
                besides,
            },
            Failure = { Ops.Get(Keys.At(folder, head.Revision)) },
        }, tenure.History);

        // An earlier try may have been applied, and its answer lost. Then the record is there, with this tenure.
        tenure.Head = answer.Succeeded || answer.Found().TryOpen(Record.Parser)?.Tenure == tenure.Owner.Tenure
            ? head
            : throw Tenure.Ended();
    }
}

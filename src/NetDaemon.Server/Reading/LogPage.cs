using NetDaemon.Engine.Reading;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Publishing;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Reading;

/// <summary>Reads a page of a network's log: from its history in memory, and before that from the journal.</summary>
internal sealed class LogPage(NetworkHost host, IJournal journal, LogFilter filter)
{
    private const int PageBytes = 1 << 20;

    // A page ends after so much, however little has passed the filter, so that no reading of the journal stays open.
    private const int ScannedBytes = 8 << 20;

    public ReadLogResponse Read(PageToken from, CancellationToken cancellation)
    {
        var oldest = CommitsAfter(0, mostBytes: 1).FirstOrDefault();
        var page = new ReadLogResponse
        {
            LatestRevision = from.Revision,
            OldestRevision = oldest?.Revision ?? from.Revision + 1,
            OldestTime = oldest?.Time,
        };
        var (next, bytes) = (from, 0);
        foreach (var commit in CommitsAfter(from.Done, ScannedBytes).TakeWhile(one => one.Revision <= from.Revision))
        {
            cancellation.ThrowIfCancellationRequested();
            next = commit.Revision == next.Done + 1 ? next : next with { Done = commit.Revision - 1, Parts = 0 };
            foreach (var part in filter.Passes(commit) ? PartsOf(commit).Skip(next.Parts) : [])
            {
                if (bytes > PageBytes)
                {
                    page.NextPageToken = next.ToString();
                    return page;
                }

                if (next.Parts == 0 && commit.Departed is { } departed)
                {
                    page.FormerNames.MergeFrom(departed.Names);
                    bytes += departed.CalculateSize();
                }

                page.Updates.Add(UpdateParts.Decode(part));
                (next, bytes) = (next with { Parts = next.Parts + 1 }, bytes + part.Length);
            }

            next = next with { Done = commit.Revision, Parts = 0 };
        }

        page.NextPageToken = next.Done > from.Done && next.Done < from.Revision ? next.ToString() : "";
        return page;
    }

    private IEnumerable<ReadOnlyMemory<byte>> PartsOf(Commit commit) => UpdateParts.Encode(
        new Update
        {
            Revision = commit.Revision,
            PreviousRevision = commit.PreviousRevision,
            Reset = commit.Revision == 1 && host.Header.LoadTime is not null,
            Time = commit.Time,
            Author = commit.Author,
        },
        commit.Causes is null ? commit.Events.Select(EventCauses.Ignoring) : commit.Events,
        filter.DeltasOf(commit));

    /// <summary>A load stands before them, for as long as the revision after it is kept.</summary>
    private IEnumerable<Commit> CommitsAfter(ulong after, int mostBytes)
    {
        var stored = Stored(after, mostBytes);
        var first = stored.Count > 0 ? stored[0].Revision : host.History.Head + 1;
        var commits = stored.Select(commit => commit.Decode());
        return after == 0 && first == 2 && host.Header.LoadTime is { } time
            ? commits.Prepend(new Commit { Revision = 1, Time = time, Author = host.Header.LoadAuthor })
            : commits;
    }

    private List<EncodedCommit> Stored(ulong after, int mostBytes)
    {
        List<EncodedCommit> commits = [];
        while (after < host.History.Head && !host.History.TryRead(after, mostBytes, commits))
        {
            var (floor, room) = (host.History.Floor, (long)mostBytes);
            foreach (var (revision, bytes) in journal.ReadCommits(host.Header.History, after))
            {
                // Memory may hold what the journal has let go.
                if (room <= 0 || revision > floor)
                {
                    break;
                }

                commits.Add(new EncodedCommit(revision, bytes));
                room -= bytes.Length;
            }

            if (commits.Count > 0)
            {
                break;
            }

            after = floor;
        }

        return commits;
    }
}

using Google.Protobuf;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Restoring;
using NetDaemon.Server.Common;
using NetDaemon.Server.Publishing;
using NetDaemon.Storage;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Networks;

internal static class Recovery
{
    private const long WorthAThreadBytes = 1 << 20;

    /// <summary>Reads a network from the journal, and adds to its history the commits that it lacks.</summary>
    /// <param name="lookBack">How many commits before the snapshot are worth reading.</param>
    public static (NetworkEngine Engine, long BytesSinceSnapshot) Load(
        StoredNetwork stored, IJournal journal, History history, Limits limits, ulong lookBack = ulong.MaxValue)
    {
        var engine = new NetworkEngine(stored.Header.Network, limits, stored.SnapshotRevision);
        var bytes = 0L;
        try
        {
            var parts = journal.ReadSnapshot(stored).Select(part => new DecodedPart(part, engine.State.Topology));
            foreach (var part in stored.SnapshotBytes < WorthAThreadBytes ? parts : parts.OnOwnThread())
            {
                engine.Install(part);
            }

            var after = stored.SnapshotRevision - Math.Min(stored.SnapshotRevision, lookBack);
            foreach (var (revision, commit) in journal.ReadCommits(stored.Header.History, after))
            {
                if (revision > engine.State.Revision + 1)
                {
                    throw Damaged(stored, journal, $"revision {engine.State.Revision + 1} is missing");
                }

                if (revision > stored.SnapshotRevision)
                {
                    // Release 0.2.0 could store a commit in the place of one that it had lost.
                    var decoded = Commit.Parser.ParseFrom(commit);
                    engine.Install(decoded.Revision == revision
                        ? decoded
                        : throw Damaged(stored, journal, $"revision {revision} is missing"));
                    bytes += commit.Length;
                }

                if (revision > history.Head)
                {
                    history.SkipTo(revision - 1);
                    history.Append([new EncodedCommit(revision, commit)]);
                }
            }
        }
        catch (Exception error) when (error is RejectedException or InvalidProtocolBufferException
            or ArgumentException or IndexOutOfRangeException or KeyNotFoundException or NullReferenceException)
        {
            // Installing trusts its input, so what does not fit may fail in many ways.
            var what = $"what follows revision {engine.State.Revision} does not fit it ({error.Message})";
            throw Damaged(stored, journal, what, error);
        }

        history.SkipTo(engine.State.Revision);
        return (engine, bytes);
    }

    public static JournalException Damaged(StoredNetwork stored, IJournal journal, string what, Exception? cause = null)
    {
        var remedy = journal is SqliteJournal folder ? $" {folder.Remedy}" : "";
        return new($"The journal of network {stored.Header.Network.Name} is damaged: {what}.{remedy}", cause);
    }
}

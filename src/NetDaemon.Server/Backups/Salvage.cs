using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Networks;
using NetDaemon.Storage;
using NetDaemon.Storage.Sqlite.Salvaging;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Backups;

/// <summary>What a salvage could not bring back of one network.</summary>
/// <param name="Network">Null where its name is lost too.</param>
/// <param name="Revision">The revision that was saved; null for none.</param>
/// <param name="LastRevision">The highest that the folder shows it to have had.</param>
internal sealed record Loss(string? Network, string History, ulong? Revision, ulong LastRevision, string Cause);

/// <summary>Rebuilds each network of a damaged folder to its last whole revision, one network at a time.</summary>
internal sealed class Salvage(FolderRemains folder, CancellationToken cancellation)
{
    /// <summary>Complete once the records have been read.</summary>
    public List<Loss> Losses { get; } = [];

    /// <summary>The networks that were saved though no table lists them any more.</summary>
    public List<string> MaybeDeleted { get; } = [];

    /// <summary>The lowest that can hold the records so far.</summary>
    public int FormatVersion { get; private set; } = FormatVersions.First;

    public IEnumerable<BackupRecord> Records(DateTimeOffset now)
    {
        yield return new BackupRecord { Start = new() { Time = now.ToTimestamp() } };
        HashSet<string> saved = [];
        foreach (var found in folder.Networks.OrderBy(found => found.Network?.Name, StringComparer.Ordinal)
            .ThenByDescending(found => found.HeaderStanding))
        {
            var name = found.Network?.Name;
            var (engine, cause) = name is null ? (null, "its header is lost, or it was being deleted")
                : saved.Contains(name) ? (null, "another network of that name was saved in its place")
                : Rebuild(found);
            if (!(engine?.State.Revision >= found.LastRevision))
            {
                Losses.Add(new Loss(name, found.History, engine?.State.Revision, found.LastRevision, cause));
            }

            if (engine is not null && saved.Add(name!))
            {
                FormatVersion = Math.Max(FormatVersion, NeededFormat.Of(engine.State));
                MaybeDeleted.AddRange(found.HeaderStanding < folder.Latest ? [name!] : []);
                yield return new() { Network = new() { Network = found.Network, Revision = engine.State.Revision } };
                foreach (var part in engine.EncodedSnapshot())
                {
                    yield return new BackupRecord { Part = UnsafeByteOperations.UnsafeWrap(part) };
                }
            }
        }

        yield return new BackupRecord { End = new() };
    }

    /// <summary>Goes as far as any snapshot leads, or the commits alone, and says what stopped it there.</summary>
    private (NetworkEngine? Engine, string Cause) Rebuild(NetworkRemains found)
    {
        (NetworkEngine? Engine, string Cause) best = (null, "its snapshot is damaged, and its first commits are gone");
        var starts = found.WholeSnapshots;
        foreach (var start in found.BeganEmpty || found.CommitsAfter(0).Any() ? starts.Append((0, [])) : starts)
        {
            var next = Furthest(found, start);
            best = best.Engine is null || next.Engine?.State.Revision > best.Engine.State.Revision ? next : best;
            if (best.Engine?.State.Revision >= found.LastRevision)
            {
                break;
            }
        }

        return best;
    }

    private (NetworkEngine? Engine, string Cause) Furthest(
        NetworkRemains found, (ulong Revision, IEnumerable<byte[]> Parts) start)
    {
        var (engine, revision, fault) = Replay(found, start, ulong.MaxValue);
        if (fault is null)
        {
            return (engine, $"revision {revision + 1} is missing or damaged");
        }

        // A commit that fails leaves the engine half changed, so each try begins again. The one before is most likely.
        (NetworkEngine? Engine, string Cause) best = (null, fault);
        for (ulong low = start.Revision, high = revision, next = high - 1; low < high; next = low + ((high - low) / 2))
        {
            (engine, _, fault) = Replay(found, start, next);
            best = fault is null ? (engine, best.Cause) : (best.Engine, fault);
            (low, high) = fault is null ? (next + 1, high) : (low, next);
        }

        return best;
    }

    /// <summary>The revision is the one that was reached, or at which the fault was met.</summary>
    private (NetworkEngine Engine, ulong Revision, string? Fault) Replay(
        NetworkRemains found, (ulong Revision, IEnumerable<byte[]> Parts) start, ulong through)
    {
        var (engine, revision) = (new NetworkEngine(found.Network!, Limits.None, start.Revision), start.Revision);
        try
        {
            foreach (var part in start.Parts)
            {
                cancellation.ThrowIfCancellationRequested();
                engine.Install(SnapshotPart.Parser.ParseFrom(part));
            }

            foreach (var commit in found.CommitsAfter(revision).TakeWhile(_ => revision < through))
            {
                cancellation.ThrowIfCancellationRequested();
                revision++;
                engine.Install(Commit.Parser.ParseFrom(commit));
            }

            return (engine, revision, engine.State.FirstFault(judgesConstraints: false));
        }
        catch (Exception error) when (
            error is not (JournalException or OperationCanceledException or OutOfMemoryException))
        {
            // Installing trusts its input, so what does not fit may fail in any way.
            return (engine, revision, $"revision {revision} cannot be rebuilt ({error.Message})");
        }
    }
}

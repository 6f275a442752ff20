using Google.Protobuf;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Disks;

/// <summary>It decides where the data is: in the database, in its log, or in both.</summary>
public enum Ending
{
    Stopped,
    KilledInItsFirstRun,
    KilledInALaterRun,
}

/// <summary>A small journal with snapshots, trimmed and later commits, and a deleted network's free pages.</summary>
internal static class SampleFolder
{
    public const ulong LastRevision = 12;

    /// <param name="contents">Gets what each network held at each revision.</param>
    public static async Task<TemporaryFolder> MakeAsync(
        Ending ending, Random random, Dictionary<(string, ulong), string>? contents = null)
    {
        using var live = new TemporaryFolder();
        string[][] runs = ending == Ending.KilledInALaterRun ? [["a", "deleted"], ["b"]] : [["a", "deleted", "b"]];
        var folder = new TemporaryFolder();
        foreach (var networks in runs)
        {
            using var journal = new SqliteJournal(live.Path);
            foreach (var network in networks)
            {
                await FillAsync(journal, network, random, contents ?? []);
            }

            if (networks == runs[^1] && ending != Ending.Stopped)
            {
                Folders.Copy(live.Path, folder.Path);
                return folder;
            }
        }

        Folders.Copy(live.Path, folder.Path);
        return folder;
    }

    private static async Task FillAsync(
        SqliteJournal journal, string name, Random random, Dictionary<(string, ulong), string> contents)
    {
        var header = new NetworkHeader { History = name, Network = new() { Name = name, Mesh = true } };
        var (engine, snapshot) = (new NetworkEngine(header.Network, Limits.None), Array.Empty<byte[]>());
        await journal.CreateAsync(header);
        contents[(name, 0)] = Contents.Of(engine);
        for (var revision = 1UL; revision < LastRevision; revision += 2)
        {
            await journal.AppendAsync(name, revision, [Commit(revision == 3 ? 12_000 : 200), Commit(500)]);
            snapshot = revision == 5 ? [.. engine.EncodedSnapshot()] : snapshot;
        }

        await journal.SaveSnapshotAsync(name, 6, snapshot);
        await (name == "deleted" ? journal.DeleteAsync(name) : journal.TrimAsync(name, 4));

        byte[] Commit(int mostBytes)
        {
            var revision = engine.State.Revision + 1;
            var node = new Node { Id = $"n{revision}", Position = new() { X = random.Next(99), Y = random.Next(99) } };
            node.Labels["x"] = random.GetHexString(random.Next(mostBytes / 2, mostBytes));
            var request = Request(name, revision == 1 ? [Join(node), Capacitated("t", 3, node.Id)] : [Join(node)]);
            (request.Producer, request.Sequence) = ("p", revision);
            var commit = engine.Apply(request).Commit!;
            contents[(name, revision)] = Contents.Of(engine);
            return commit.ToByteArray();
        }
    }
}

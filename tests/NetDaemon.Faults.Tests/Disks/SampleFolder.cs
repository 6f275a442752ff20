using NetDaemon.Storage.Sqlite;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;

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
    public static async Task<TemporaryFolder> MakeAsync(Ending ending, Random random)
    {
        using var live = new TemporaryFolder();
        string[][] runs = ending == Ending.KilledInALaterRun ? [["a", "deleted"], ["b"]] : [["a", "deleted", "b"]];
        var folder = new TemporaryFolder();
        foreach (var networks in runs)
        {
            using var journal = new SqliteJournal(live.Path);
            foreach (var network in networks)
            {
                await FillAsync(journal, network, random);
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

    private static async Task FillAsync(SqliteJournal journal, string name, Random random)
    {
        await journal.CreateAsync(new NetworkHeader { History = name, Network = new() { Name = name } });
        for (var revision = 1UL; revision < 12; revision += 2)
        {
            await journal.AppendAsync(name, revision, [Bytes(300), Bytes(600)]);
        }

        await journal.SaveSnapshotAsync(name, 6, [Bytes(12_000), Bytes(500)]);
        await (name == "deleted" ? journal.DeleteAsync(name) : journal.TrimAsync(name, 4));

        byte[] Bytes(int most) => random.GetItems<byte>([0, 1, 2, 255], random.Next(most / 2, most));
    }
}

using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Backups;
using NetDaemon.Storage;
using NetDaemon.Storage.Sqlite.Salvaging;
using NetDaemon.Storage.V1;

namespace NetDaemon.Faults.Tests.Disks;

/// <summary>The contents of each network that a salvage saves, by name and revision, and its report.</summary>
internal sealed record Salvaged(Dictionary<(string Name, ulong Revision), string> Networks, string Report)
{
    public string Revisions => string.Join(", ", Networks.Keys.Select(key => $"{key.Name} {key.Revision}"));

    public static Salvaged From(string folder)
    {
        var before = Folders.Fingerprint(folder);
        try
        {
            using var remains = new FolderRemains(folder, CancellationToken.None);
            var salvage = new Salvage(remains, CancellationToken.None);
            List<(BackupNetwork Head, NetworkEngine Engine)> saved = [];
            foreach (var record in salvage.Records(DateTimeOffset.UnixEpoch))
            {
                if (record.Network is { } head)
                {
                    saved.Add((head, new NetworkEngine(head.Network, Limits.None, head.Revision)));
                }
                else if (record.HasPart)
                {
                    saved[^1].Engine.Install(SnapshotPart.Parser.ParseFrom(record.Part));
                }
            }

            Assert.True(saved.TrueForAll(one => one.Head.Network.Name != "deleted") || remains.Faults.Count > 0);
            return new Salvaged(
                saved.ToDictionary(one => (one.Head.Network.Name, one.Head.Revision), one => Contents.Of(one.Engine)),
                string.Join('\n', [.. salvage.Losses, .. remains.Faults]));
        }
        catch (JournalException refusal)
        {
            return new Salvaged([], refusal.Message);
        }
        finally
        {
            Assert.Equal(before, Folders.Fingerprint(folder));
        }
    }

    public bool Has(string network, ulong revision) => Networks.ContainsKey((network, revision));

    public bool IsWhole(string network) => Has(network, SampleFolder.LastRevision);
}

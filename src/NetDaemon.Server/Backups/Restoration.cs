using NetDaemon.Storage;
using NetDaemon.Storage.Backups;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Backups;

/// <summary>
/// Adds a backup's networks to a journal. Each keeps its revision and what its producers have had applied, under a new
/// history: later revisions of the old one may have been seen, and their numbers will come again.
/// </summary>
internal static class Restoration
{
    /// <param name="networks">Those to restore, as the <see cref="Inspection"/> of the backup found them.</param>
    public static async Task RunAsync(
        BackupReader backup, List<SoundNetwork> networks, IJournal journal, CancellationToken cancellation)
    {
        var names = networks.Select(network => network.Name).ToHashSet();
        var taken = journal.ReadNetworks().Select(stored => stored.Header.Network.Name).Where(names.Contains).ToList();
        if (taken.Count > 0)
        {
            throw new JournalException(
                $"Network {taken.Min(StringComparer.Ordinal)} exists there already"
                + (taken.Count > 1 ? $", as do {taken.Count - 1} more" : "")
                + ", so nothing was restored. Restore to another place, delete it first, or choose with --network.");
        }

        await journal.RaiseFormatAsync(networks.Max(network => (int?)network.FormatVersion) ?? FormatVersions.First);
        List<NetworkHeader> headers = [];
        try
        {
            foreach (var (head, parts) in backup.Networks().Where(saved => names.Contains(saved.Network.Network.Name)))
            {
                headers.Add(new NetworkHeader { Network = head.Network, History = Guid.NewGuid().ToString("N") });
                if (head.Revision > 0)
                {
                    await journal.SaveSnapshotAsync(headers[^1].History, head.Revision, parts.Select(UnlessCancelled));
                }
            }

            // Until here the snapshots belong to no network, and a crash leaves nothing that a daemon would serve.
            cancellation.ThrowIfCancellationRequested();
            await Task.WhenAll(headers.Select(journal.CreateAsync));
        }
        catch (Exception error)
        {
            await UndoAsync(headers, journal, error);
            throw;
        }

        byte[] UnlessCancelled(byte[] part)
        {
            cancellation.ThrowIfCancellationRequested();
            return part;
        }
    }

    private static async Task UndoAsync(List<NetworkHeader> headers, IJournal journal, Exception cause)
    {
        try
        {
            await Task.WhenAll(headers.Select(header => journal.DeleteAsync(header.History)));
        }
        catch (JournalException error)
        {
            throw new JournalException(
                $"{cause.Message} Undoing the restore failed too, so some networks may be there, each whole.", error);
        }
    }
}

using Microsoft.Data.Sqlite;

namespace NetDaemon.Storage.Sqlite;

/// <summary>The heavy work around a snapshot, done so that commits never wait long behind it.</summary>
internal sealed class SnapshotMaintenance(GroupWriter writer, Readers readers, Notices notices)
{
    private const int PartsAtOnce = 4;
    private const int SegmentsAtOnce = 128;

    /// <summary>Deletes the parts of a snapshot that was replaced or interrupted.</summary>
    public Task DeleteUnusedPartsAsync(string history) => RepeatAsync(
        """
        DELETE FROM snapshot_parts WHERE rowid IN (
          SELECT rowid FROM snapshot_parts WHERE history = $1
            AND revision <> (SELECT snapshot_revision FROM networks WHERE history = $1) LIMIT $2)
        """,
        history, PartsAtOnce);

    /// <summary>The oldest go first, so that those that are left never have a gap.</summary>
    public Task TrimAsync(string history, ulong throughRevision) => RepeatAsync(
        """
        DELETE FROM segments WHERE rowid IN (
          SELECT rowid FROM segments WHERE history = $1
            AND last_revision <= min($2, (SELECT snapshot_revision FROM networks WHERE history = $1))
          ORDER BY last_revision LIMIT $3)
        """,
        history, (long)throughRevision, SegmentsAtOnce);

    /// <summary>Copies the log into the database beside the writer, which would otherwise stop to do it.</summary>
    public void Checkpoint()
    {
        try
        {
            readers.Execute("PRAGMA checkpoint_fullfsync = ON; PRAGMA wal_checkpoint(PASSIVE)");
        }
        catch (SqliteException error)
        {
            notices.Fault("its log goes on growing", error);
        }
    }

    private async Task RepeatAsync(string deletion, params object[] values)
    {
        for (var deleted = -1; deleted < 0 || deleted == (int)values[^1];)
        {
            await writer.WriteAsync(database => deleted = database.Execute(deletion, values));
        }
    }
}

using Microsoft.Data.Sqlite;

namespace NetDaemon.Storage.Sqlite;

/// <summary>A data folder that this process alone holds, with a database of the format that it knows.</summary>
internal sealed class DataFolder : IDisposable
{
    public const int FormatVersion = 1;
    public const string DatabaseName = "netd.db";

    // "netd" in ASCII.
    private const int ApplicationId = 0x6E657464;

    private const string Schema = """
        CREATE TABLE networks (
          history TEXT PRIMARY KEY, snapshot_revision INTEGER NOT NULL, snapshot_parts INTEGER NOT NULL,
          data BLOB NOT NULL, checksum INTEGER NOT NULL);
        CREATE TABLE segments (
          history TEXT NOT NULL, first_revision INTEGER NOT NULL, last_revision INTEGER NOT NULL,
          data BLOB NOT NULL, checksum INTEGER NOT NULL, PRIMARY KEY (history, last_revision));
        CREATE TABLE snapshot_parts (
          history TEXT NOT NULL, revision INTEGER NOT NULL, part INTEGER NOT NULL,
          data BLOB NOT NULL, checksum INTEGER NOT NULL, PRIMARY KEY (history, revision, part));
        """;

    private readonly FileStream _lock;

    public DataFolder(string path)
    {
        FullPath = Path.GetFullPath(path);
        _lock = TakeLock();
    }

    public string FullPath { get; }

    public Database OpenForReading() => new(Path.Combine(FullPath, DatabaseName));

    public Database OpenForWriting()
    {
        Database? database = null;
        try
        {
            database = OpenForReading();
            Prepare(database);
            return database;
        }
        catch (Exception error)
        {
            database?.Dispose();
            throw error is SqliteException ? Unreadable(error) : error;
        }
    }

    public JournalException Damaged(string what, Exception? cause = null) =>
        new($"The data in {FullPath} is damaged: {what}.", cause);

    public JournalException Unreadable(Exception cause) =>
        new($"The data in {FullPath} is damaged or cannot be opened: {cause.Message}", cause);

    public void Dispose() => _lock.Dispose();

    private FileStream TakeLock()
    {
        try
        {
            Directory.CreateDirectory(FullPath);

            // The system releases this lock however the process ends.
            return new FileStream(
                Path.Combine(FullPath, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when (IsSharingViolation(error))
        {
            throw new JournalException($"The data folder {FullPath} is in use by another daemon.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new JournalException($"The data folder {FullPath} cannot be written: {error.Message}", error);
        }
    }

    // EWOULDBLOCK on Linux and macOS, and ERROR_SHARING_VIOLATION on Windows.
    private static bool IsSharingViolation(IOException error) =>
        error.HResult is 11 or 35 or unchecked((int)0x80070020);

    private void Prepare(Database database)
    {
        var isNew = database.Number("SELECT count(*) FROM sqlite_schema") == 0;
        if (!isNew && database.Number("PRAGMA application_id") != ApplicationId)
        {
            throw new JournalException($"{Path.Combine(FullPath, DatabaseName)} is not a NetDaemon journal.");
        }

        if (!isNew && database.Number("PRAGMA user_version") is not FormatVersion and var version)
        {
            throw new JournalException(
                $"The data in {FullPath} has format version {version}, and this release reads version {FormatVersion}. "
                + "Use the release that wrote it, or a newer one.");
        }

        // In WAL mode only FULL flushes at every commit. Where a plain fsync stops at the drive's cache (macOS),
        // fullfsync goes through it.
        database.Execute("""
            PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
            PRAGMA journal_size_limit = 16777216
            """);
        if (isNew)
        {
            database.Execute(
                $"BEGIN; {Schema} PRAGMA application_id = {ApplicationId}; "
                + $"PRAGMA user_version = {FormatVersion}; COMMIT");
        }

        // A load that was cut off left parts that belong to no network.
        database.Execute("DELETE FROM snapshot_parts WHERE history NOT IN (SELECT history FROM networks)");
    }
}

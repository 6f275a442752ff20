using System.Runtime.InteropServices;
using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace NetDaemon.Storage.Sqlite;

/// <summary>A data folder that this process alone holds, with a sound database of the format that it knows.</summary>
internal sealed class DataFolder : IDisposable
{
    public const string DatabaseName = "netd.db";

    // SIGXFSZ. It ends a process that passes its limit on a file's size, which should be a full disk like any other.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private readonly bool _isReadOnly;
    private readonly FileStream? _lock;
    private PosixSignalRegistration? _fileTooLarge;
    private Witness? _witness;

    public DataFolder(string path, bool isReadOnly)
    {
        (FullPath, _isReadOnly) = (Path.GetFullPath(path), isReadOnly);
        _lock = TakeLock();
    }

    public string FullPath { get; }

    public Notices Notices { get; } = new();

    public string DatabasePath => Path.Combine(FullPath, DatabaseName);

    public bool HasLog => File.Exists($"{DatabasePath}-wal");

    public Database OpenForReading() => _isReadOnly ? Database.OpenUntouched(DatabasePath, HasLog) : new(DatabasePath);

    /// <summary>Comes first: it refuses a folder that is damaged, and leaves it as it is.</summary>
    /// <returns>The connection that writes, unless the folder is only read.</returns>
    public Database? Open()
    {
        try
        {
            var holdsJournal = new Examination(this).Run();
            return !_isReadOnly ? OpenForWriting()
                : holdsJournal ? null
                : throw new JournalException($"There is no journal in {FullPath}.");
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            throw Unreadable(error);
        }
    }

    public JournalException Damaged(string what, Exception? cause = null) =>
        new($"The data in {FullPath} is damaged: {what}.", cause);

    public JournalException OfAnotherVersion(long version) => new(
        $"The data in {FullPath} has format version {version}, and this release reads version "
        + $"{Schema.FormatVersion}. Use the release that wrote it, or a newer one.");

    public JournalException Unreadable(Exception cause) => Database.IsOutage(cause)
        ? new($"The data in {FullPath} cannot be read or written: {cause.Message}", cause)
        : new($"The data in {FullPath} is damaged or cannot be opened: {cause.Message}", cause);

    public void Dispose()
    {
        _witness?.Dispose();
        _fileTooLarge?.Dispose();
        _lock?.Dispose();
    }

    // EWOULDBLOCK on Linux and macOS, and ERROR_SHARING_VIOLATION on Windows.
    private static bool IsSharingViolation(IOException error) =>
        error.HResult is 11 or 35 or unchecked((int)0x80070020);

    private void Tidy(Database database)
    {
        try
        {
            // The last daemon may have died between a write and its flush. This flushes the log before it is served.
            database.Execute("PRAGMA wal_checkpoint(TRUNCATE)");

            // A load that was cut off left parts that belong to no network.
            database.Transact(() =>
                database.Execute("DELETE FROM snapshot_parts WHERE history NOT IN (SELECT history FROM networks)"));
        }
        catch (SqliteException error) when (error.SqliteExtendedErrorCode is SQLITE_FULL or SQLITE_IOERR_WRITE)
        {
            // The log was flushed first, so a daemon on a full disk can start, and serve reads.
            Notices.Fault("it was not tidied", error);
        }
    }

    private FileStream? TakeLock()
    {
        // The system releases this lock however the process ends.
        var path = Path.Combine(FullPath, "lock");
        try
        {
            if (_isReadOnly)
            {
                return File.Exists(path) ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.None) : null;
            }

            Directory.CreateDirectory(FullPath);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when (IsSharingViolation(error))
        {
            throw new JournalException($"The data folder {FullPath} is in use by another daemon.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new JournalException(
                $"The data folder {FullPath} cannot be {(_isReadOnly ? "read" : "written")}: {error.Message}", error);
        }
    }

    private Database OpenForWriting()
    {
        _fileTooLarge = OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
        _witness = new Witness(FullPath, Notices);
        var database = new Database(DatabasePath);
        try
        {
            // In WAL mode only FULL flushes at every commit. Where a plain fsync stops at the drive's cache (macOS),
            // fullfsync goes through it.
            database.Execute("""
                PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
                PRAGMA journal_size_limit = 16777216
                """);
            Schema.Complete(database);
            database.ReportTo(_witness, Notices);
            Tidy(database);
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }
}

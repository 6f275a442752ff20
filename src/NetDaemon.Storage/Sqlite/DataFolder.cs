using System.Runtime.InteropServices;
using Google.Protobuf;
using Microsoft.Data.Sqlite;
using NetDaemon.Storage.V1;
using static SQLitePCL.raw;

namespace NetDaemon.Storage.Sqlite;

/// <summary>A data folder that this process alone holds, with a sound database of a format that it knows.</summary>
internal sealed class DataFolder : IDisposable
{
    public const string DatabaseName = "netd.db";

    // SIGXFSZ. It ends a process that passes its limit on a file's size, which should be a full disk like any other.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private readonly bool _isReadOnly;
    private readonly FileStream? _lock;
    private PosixSignalRegistration? _fileTooLarge;
    private TransactionCount? _count;
    private bool _isOpenForWriting;

    public DataFolder(string path, bool isReadOnly)
    {
        (FullPath, _isReadOnly) = (Path.GetFullPath(path), isReadOnly);
        _lock = TakeLock();
    }

    public string FullPath { get; }

    public int FormatVersion { get; set; } = FormatVersions.First;

    public Notices Notices { get; } = new();

    public DiskSpace Space => field ??= new DiskSpace(this);

    /// <summary>The sentence that ends a message about damage.</summary>
    public string Remedy => $"`netd salvage {FullPath} --out FILE` saves what is left as a backup.";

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

            // Rows that no header claims are about to be deleted, so the headers must be known to be right.
            var headers = holdsJournal ? ReadHeaders() : [];
            return !_isReadOnly ? OpenForWriting(new CopyDetector(this).IsCopy() ? headers : [])
                : holdsJournal ? null
                : throw new JournalException($"There is no journal in {FullPath}.");
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            throw Unreadable(error);
        }
    }

    public JournalException Damaged(string what, Exception? cause = null) =>
        new($"The data in {FullPath} is damaged: {what}. {Remedy}", cause);

    public JournalException OfAnotherVersion(long version) =>
        new($"The data in {FullPath} {FormatVersions.Refusal(version)}");

    public JournalException Unreadable(Exception cause) => Database.IsOutage(cause)
        ? new($"The data in {FullPath} cannot be read or written: {cause.Message}", cause)
        : new($"The data in {FullPath} is damaged or cannot be opened: {cause.Message} {Remedy}", cause);

    public void Dispose()
    {
        if (_isOpenForWriting)
        {
            // A copy that was taken while the daemon ran holds the record that was made at its start.
            new CopyDetector(this).Renew();
            _isOpenForWriting = false;
        }

        _count?.Dispose();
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

            // A load or a deletion that was cut off left rows that belong to no network.
            database.Transact(() => database.ExecuteOnce("""
                DELETE FROM snapshot_parts WHERE history NOT IN (SELECT history FROM networks);
                DELETE FROM segments WHERE history NOT IN (SELECT history FROM networks)
                """));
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

    private List<Row> ReadHeaders()
    {
        using var readers = new Readers(this, () => Database.OpenUntouched(DatabasePath, HasLog));
        return [.. readers.Rows("a network's header", "SELECT * FROM networks")];
    }

    /// <param name="copied">The headers of the networks, if the folder is a copy.</param>
    private Database OpenForWriting(List<Row> copied)
    {
        _fileTooLarge = OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
        Database? database = null;
        try
        {
            // Even a start needs some room, for the log and its index.
            Space.Lend(() =>
            {
                _count = new TransactionCount(FullPath, Notices);
                Prepare(database = new Database(DatabasePath));
                database.ReportTo(_count, this);
                RenewCursors(database, copied);
                new CopyDetector(this).Renew();
                Tidy(database);
            });
            _isOpenForWriting = true;
            return database!;
        }
        catch
        {
            database?.Dispose();
            throw;
        }
    }

    private void Prepare(Database database)
    {
        // In WAL mode only FULL flushes at every commit. Where a plain fsync stops at the drive's cache (macOS),
        // fullfsync goes through it.
        database.ExecuteOnce($"""
            PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
            PRAGMA journal_size_limit = 16777216; PRAGMA wal_autocheckpoint = {Space.LogPages}
            """);
        Schema.Complete(database);
        Space.MakeShrinkable(database);
    }

    /// <summary>The original may have given out later revisions, whose numbers will come again.</summary>
    private void RenewCursors(Database database, List<Row> headers)
    {
        if (headers.Count > 0)
        {
            database.Transact(() => headers.ForEach(row =>
            {
                var header = NetworkHeader.Parser.ParseFrom(row.Data);
                header.CursorHistory = Guid.NewGuid().ToString("N");
                (row with { Data = header.ToByteArray() }).Write(database, SqliteJournal.WriteNetwork);
            }));
            Notices.Tell($"The data in {FullPath} is a copy, so each subscriber will get a snapshot");
        }
    }
}

using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace NetDaemon.Storage.Sqlite;

/// <summary>
/// Keeps a way out of a full disk. SQLite needs room in its log even to delete, so a file holds some in reserve, and
/// the log never takes more than the database has room for. Only for the thread that writes.
/// </summary>
internal sealed class DiskSpace
{
    public const string ReserveName = "reserve";

    private const int PageBytes = Schema.PageBytes;
    private const long LargestReserve = 8 << 20;

    // So much of a transaction may still be in SQLite's cache, and not yet in its log.
    private const long CacheBytes = 2 << 20;

    private readonly DataFolder _folder;
    private readonly DriveInfo? _drive;
    private readonly long _reserveBytes;
    private long _reserved;
    private long _checkedPages = long.MaxValue;

    public DiskSpace(DataFolder folder)
    {
        // A share on Windows is no drive, and some file systems have no size.
        _folder = folder;
        _drive = !folder.FullPath.StartsWith('\\') && new DriveInfo(folder.FullPath) is { TotalSize: > 0 } drive
            ? drive
            : null;
        _reserveBytes = Math.Min(LargestReserve, _drive?.TotalSize / 8 ?? LargestReserve);
    }

    /// <summary>How many pages the log may gather before they are copied into the database.</summary>
    public int LogPages => Share(2);

    /// <summary>How many rows may be deleted within the reserve. Each changes several pages.</summary>
    public int RowsAtOnce => Share(8);

    /// <summary>How many pages may be given back within the reserve.</summary>
    public int PagesAtOnce => Share(4);

    /// <summary>Whether there is room for a log of the usual length.</summary>
    public bool HasRoom => Free >= LogPages * PageBytes;

    private string ReservePath => Path.Combine(_folder.FullPath, ReserveName);

    private long Free =>
        (Environment.IsPrivilegedProcess ? _drive?.TotalFreeSpace : _drive?.AvailableFreeSpace) ?? long.MaxValue;

    /// <summary>Whether free pages can be cut off the file. Release 0.2.0 made databases where they cannot.</summary>
    public static bool CanShrink(Database database) => database.Number("SELECT * FROM pragma_auto_vacuum") == 2;

    /// <summary>Runs work that may use the reserve, and then takes back as much of it as there is room for.</summary>
    public void Lend(Action work)
    {
        File.Delete(ReservePath);
        try
        {
            work();
        }
        finally
        {
            Reserve();
        }
    }

    /// <summary>Comes before each commit. It looks at the disk only once the database has grown a good deal.</summary>
    public void RequireRoom(Database database)
    {
        var pages = database.Number("PRAGMA page_count");
        _checkedPages = Math.Min(_checkedPages, pages);
        if (pages - _checkedPages > Share(8))
        {
            if (_reserved < _reserveBytes)
            {
                Lend(() => { });
            }

            var growth = Growth(pages);
            _checkedPages = growth + Math.Min(growth, CacheBytes) <= Free
                ? pages
                : throw new SqliteException("the disk is full", SQLITE_FULL);
        }
    }

    /// <summary>Copies the log into the database and empties it, if there is room for that.</summary>
    public void EmptyLog(Database database)
    {
        try
        {
            // A reader in the way makes it give up. They are few, and most are brief.
            for (var tries = 0; tries < 10 && Growth(database.Number("PRAGMA page_count")) <= Free
                && database.Number("PRAGMA wal_checkpoint(TRUNCATE)") != 0; tries++)
            {
                Thread.Sleep(10);
            }
        }
        catch (SqliteException error) when (Database.IsOutage(error))
        {
            _folder.Notices.Fault("its log keeps its space", error);
        }
    }

    /// <summary>Rewrites a database that cannot shrink as one that can, if there is room for that.</summary>
    public void MakeShrinkable(Database database)
    {
        var used = (database.Number("PRAGMA page_count") - database.Number("PRAGMA freelist_count")) * PageBytes;
        try
        {
            if (!CanShrink(database) && 2 * used <= Free)
            {
                database.ExecuteOnce("PRAGMA auto_vacuum = INCREMENTAL; VACUUM");
            }
        }
        catch (SqliteException error) when (Database.IsOutage(error))
        {
            _folder.Notices.Fault("deleted networks keep their space for now", error);
        }
    }

    private int Share(int parts) => (int)Math.Max(_reserveBytes / PageBytes / parts, 1);

    private long Growth(long pages) => Math.Max((pages * PageBytes) - new FileInfo(_folder.DatabasePath).Length, 0);

    private void Reserve()
    {
        _reserved = 0;
        try
        {
            // The blocks are allocated beyond the file's end, so a copy of the folder does not carry them.
            var bytes = Math.Min(_reserveBytes, Free) / PageBytes * PageBytes;
            File.OpenHandle(ReservePath, FileMode.Create, FileAccess.Write, preallocationSize: bytes).Dispose();
            _reserved = bytes;
        }
        catch (IOException error)
        {
            _folder.Notices.Fault("it has no room in reserve for a deletion", error);
        }
    }
}

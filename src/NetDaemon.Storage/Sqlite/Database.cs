using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace NetDaemon.Storage.Sqlite;

/// <summary>
/// One SQLite connection with its prepared statements, whose parameters are $1, $2 and so on. One thread at a time.
/// </summary>
internal sealed class Database : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _statements = [];
    private TransactionCount? _count;
    private DataFolder? _folder;
    private long _transactions;

    public Database(string source)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = source, Pooling = false, DefaultTimeout = 2 };
        _connection = new SqliteConnection(settings.ToString());
        _connection.Open();
    }

    public bool InTransaction => raw.sqlite3_get_autocommit(_connection.Handle) == 0;

    /// <summary>
    /// A connection that creates and changes no file, for one who holds the folder's lock. An ordinary one keeps an
    /// index of the log in a file, and when it closes deletes the log, with all that follows a damaged frame.
    /// </summary>
    public static Database OpenUntouched(string path, bool hasLog)
    {
        var unlocked = OperatingSystem.IsWindows() ? "win32-none" : "unix-none";
        var database = new Database(
            $"file:{Uri.EscapeDataString(path)}?mode=ro&{(hasLog ? $"vfs={unlocked}" : "immutable=1")}");
        raw.sqlite3_db_config(database._connection.Handle, raw.SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, out _);
        database.Execute("PRAGMA locking_mode = EXCLUSIVE");
        return database;
    }

    /// <summary>Whether the disk or the system has failed, whatever the data.</summary>
    public static bool IsOutage(Exception error) => error is IOException or UnauthorizedAccessException
        || (error as SqliteException)?.SqliteErrorCode
            is raw.SQLITE_FULL or raw.SQLITE_IOERR or raw.SQLITE_CANTOPEN or raw.SQLITE_BUSY;

    /// <summary>Whether a write that worked has ended an outage. A small one may fit on a full disk.</summary>
    public bool IsPast(Exception outage) =>
        outage is not SqliteException { SqliteErrorCode: raw.SQLITE_FULL } || _folder?.Space.HasRoom != false;

    /// <summary>From now on each transaction is counted, in the database and in the file beside it.</summary>
    public void ReportTo(TransactionCount count, DataFolder folder) =>
        (_count, _folder, _transactions) = (count, folder, Schema.Transactions(this));

    /// <summary>Makes all of the writes, on disk when it returns, or none.</summary>
    public void Transact(Action writes)
    {
        try
        {
            Commit(writes);
        }
        catch (SqliteException error) when (error.SqliteErrorCode is raw.SQLITE_FULL && _folder is { Space: var space })
        {
            // The log has grown by what was undone, and would keep that room from the database.
            space.Lend(() => space.EmptyLog(this));
            throw;
        }
        catch (SqliteException error) when (error.SqliteErrorCode is raw.SQLITE_IOERR)
        {
            // A commit whose flush failed is whole in the log, and a restart would bring back what readers were told
            // is not there. The next transaction is written over it, even where its own flush fails too.
            try
            {
                Commit(() => { });
            }
            catch (SqliteException second)
            {
                _folder?.Notices.Fault("a restart may bring back a write that failed", second);
            }

            throw;
        }
    }

    /// <returns>How many rows it changed.</returns>
    public int Execute(string sql, params ReadOnlySpan<object> values)
    {
        var statement = Bind(sql, values);
        try
        {
            return statement.ExecuteNonQuery();
        }
        finally
        {
            // A prepared statement would keep the last commit alive, however large.
            for (var index = 0; index < values.Length; index++)
            {
                statement.Parameters[index].Value = null;
            }
        }
    }

    /// <summary>For statements that are not worth keeping, and for pragmas that act as they are prepared.</summary>
    public void ExecuteOnce(string sql)
    {
        using var statement = new SqliteCommand(sql, _connection);
        statement.ExecuteNonQuery();
    }

    public long Number(string sql, params ReadOnlySpan<object> values) =>
        Bind(sql, values).ExecuteScalar() as long? ?? 0;

    public SqliteDataReader Query(string sql, params ReadOnlySpan<object> values) => Bind(sql, values).ExecuteReader();

    public void Dispose()
    {
        foreach (var statement in _statements.Values)
        {
            statement.Dispose();
        }

        _connection.Dispose();
    }

    private void Commit(Action writes)
    {
        try
        {
            Execute("BEGIN IMMEDIATE");
            writes();
            _folder?.Space.RequireRoom(this);
            Schema.CountTransaction(this, ++_transactions);
            Execute("COMMIT");
            _count?.Record(_transactions);
        }
        finally
        {
            // Some errors roll back by themselves, and others leave the transaction open.
            if (InTransaction)
            {
                Execute("ROLLBACK");
            }
        }
    }

    private SqliteCommand Bind(string sql, ReadOnlySpan<object> values)
    {
        if (!_statements.TryGetValue(sql, out var statement))
        {
            statement = new SqliteCommand(sql, _connection);
            for (var index = 1; index <= values.Length; index++)
            {
                statement.Parameters.Add(new SqliteParameter($"${index}", null));
            }

            // Only a whole one is kept, in case memory ran out above.
            _statements[sql] = statement;
        }

        for (var index = 0; index < values.Length; index++)
        {
            statement.Parameters[index].Value = values[index];
        }

        return statement;
    }
}

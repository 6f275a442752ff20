using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;

namespace NetDaemon.Storage.Sqlite;

/// <summary>The connections that read, one for each reading under way. What goes wrong is named as damage.</summary>
internal sealed class Readers(DataFolder folder, Func<Database> open) : IDisposable
{
    private readonly ConcurrentStack<Database> _idle = new();

    /// <param name="what">A row, as a message names it.</param>
    public IEnumerable<Row> Rows(string what, string sql, params object[] values) => Read(sql, reader =>
    {
        var row = new Row(reader.GetString(0), reader.GetInt64(1), reader.GetInt64(2), reader.GetFieldValue<byte[]>(3));
        return row.Checksum == reader.GetInt64(4) ? row : throw folder.Damaged($"{what} fails its checksum");
    }, values);

    public IEnumerable<T> Read<T>(string sql, Func<SqliteDataReader, T> convert, params object[] values)
    {
        var database = Borrow();
        try
        {
            using var reader = Guarded(() => database.Query(sql, values));
            while (Guarded(reader.Read))
            {
                yield return Guarded(() => convert(reader));
            }
        }
        finally
        {
            _idle.Push(database);
        }
    }

    /// <summary>Runs a statement that is no write, and has no rows that matter.</summary>
    public void Execute(string sql)
    {
        var database = Borrow();
        try
        {
            database.Execute(sql);
        }
        finally
        {
            _idle.Push(database);
        }
    }

    public void Dispose()
    {
        while (_idle.TryPop(out var database))
        {
            database.Dispose();
        }
    }

    private Database Borrow() => _idle.TryPop(out var database) ? database : Guarded(open);

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is SqliteException or InvalidOperationException or InvalidCastException)
        {
            throw folder.Unreadable(error);
        }
    }
}

using Microsoft.Data.Sqlite;

namespace NetDaemon.Storage.Sqlite;

/// <summary>
/// One SQLite connection with its prepared statements, whose parameters are $1, $2 and so on. One thread at a time.
/// </summary>
internal sealed class Database : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _statements = [];

    public Database(string path)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Pooling = false, DefaultTimeout = 2 };
        _connection = new SqliteConnection(settings.ToString());
        _connection.Open();
    }

    public bool InTransaction => SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0;

    public void Execute(string sql, params ReadOnlySpan<object> values) => Bind(sql, values).ExecuteNonQuery();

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

    private SqliteCommand Bind(string sql, ReadOnlySpan<object> values)
    {
        if (!_statements.TryGetValue(sql, out var statement))
        {
            _statements[sql] = statement = new SqliteCommand(sql, _connection);
            for (var index = 1; index <= values.Length; index++)
            {
                statement.Parameters.Add(new SqliteParameter($"${index}", null));
            }
        }

        for (var index = 0; index < values.Length; index++)
        {
            statement.Parameters[index].Value = values[index];
        }

        return statement;
    }
}

using Google.Protobuf;
using Microsoft.Data.Sqlite;
using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Sqlite;

/// <summary>The journal in one embedded database, shared by all networks so that one flush serves them all.</summary>
internal sealed class SqliteJournal : IJournal
{
    private const string WriteNetwork = "REPLACE INTO networks VALUES ($1, $2, $3, $4, $5)";

    private readonly DataFolder _folder;
    private readonly GroupWriter _writer;
    private readonly Stack<Database> _idleReaders = new();

    public SqliteJournal(string folder)
    {
        _folder = new DataFolder(folder);
        try
        {
            _writer = new GroupWriter(_folder.OpenForWriting());
        }
        catch
        {
            _folder.Dispose();
            throw;
        }
    }

    public IReadOnlyList<StoredNetwork> ReadNetworks()
    {
        var sizes = Read(
                "SELECT history, sum(length(data)) FROM snapshot_parts GROUP BY history",
                reader => (History: reader.GetString(0), Bytes: reader.GetInt64(1)))
            .ToDictionary(size => size.History, size => size.Bytes);
        return [.. ReadRows("a network's header", "SELECT * FROM networks").Select(row =>
            new StoredNetwork(
                NetworkHeader.Parser.ParseFrom(row.Data), (ulong)row.First, sizes.GetValueOrDefault(row.History)))];
    }

    public IEnumerable<byte[]> ReadSnapshot(StoredNetwork network)
    {
        var (history, what) = (network.Header.History, $"the snapshot of network {network.Header.Network.Name}");
        var header = ReadRows(what, "SELECT * FROM networks WHERE history = $1", history).SingleOrDefault();
        var parts = 0;
        foreach (var row in ReadRows(
            what,
            "SELECT * FROM snapshot_parts WHERE history = $1 AND revision = $2 ORDER BY part",
            history,
            header.First))
        {
            yield return row.Second == parts++ ? row.Data : throw _folder.Damaged($"{what} lacks part {parts}");
        }

        if (header.History is null || parts != header.Second)
        {
            throw _folder.Damaged($"{what} lacks its last parts");
        }
    }

    public IEnumerable<(ulong Revision, byte[] Commit)> ReadCommits(string history)
    {
        long? next = null;
        foreach (var row in
            ReadRows("a commit", "SELECT * FROM segments WHERE history = $1 ORDER BY last_revision", history))
        {
            if (row.First != (next ??= row.First))
            {
                throw _folder.Damaged($"revision {next} is missing");
            }

            foreach (var commit in Segments.Unpack(row.Data))
            {
                yield return ((ulong)next++, commit);
            }
        }
    }

    public Task CreateAsync(NetworkHeader header) => _writer.WriteAsync(database =>
    {
        var revision = database.Number("SELECT max(revision) FROM snapshot_parts WHERE history = $1", header.History);
        var parts = database.Number("SELECT count(*) FROM snapshot_parts WHERE history = $1", header.History);
        new Row(header.History, revision, parts, header.ToByteArray()).Write(database, WriteNetwork);
    });

    public Task DeleteAsync(string history) => _writer.WriteAsync(database =>
    {
        database.Execute("DELETE FROM networks WHERE history = $1", history);
        database.Execute("DELETE FROM segments WHERE history = $1", history);
        database.Execute("DELETE FROM snapshot_parts WHERE history = $1", history);
    });

    public Task AppendAsync(string history, ulong firstRevision, IReadOnlyList<byte[]> commits)
    {
        var segments = Segments.Pack(commits);
        return _writer.WriteAsync(database =>
        {
            var first = (long)firstRevision;
            foreach (var (count, data) in segments)
            {
                new Row(history, first, first + count - 1, data)
                    .Write(database, "INSERT INTO segments VALUES ($1, $2, $3, $4, $5)");
                first += count;
            }
        });
    }

    public async Task<long> SaveSnapshotAsync(string history, ulong revision, IEnumerable<byte[]> parts)
    {
        // An interrupted snapshot leaves parts behind.
        await _writer.WriteAsync(database => DeleteUnusedParts(database, history));

        // One part for each flush, so that commits never wait behind a whole snapshot.
        var (count, bytes) = (0, 0L);
        foreach (var part in parts)
        {
            var row = new Row(history, (long)revision, count++, part);
            await _writer.WriteAsync(database =>
                row.Write(database, "REPLACE INTO snapshot_parts VALUES ($1, $2, $3, $4, $5)"));
            bytes += part.Length;
        }

        var header = ReadRows("a network's header", "SELECT * FROM networks WHERE history = $1", history)
            .SingleOrDefault();
        if (header.History is not null)
        {
            await _writer.WriteAsync(database =>
            {
                (header with { First = (long)revision, Second = count }).Write(database, WriteNetwork);
                DeleteUnusedParts(database, history);
            });
        }

        return bytes;
    }

    public Task TrimAsync(string history, ulong throughRevision) => _writer.WriteAsync(database => database.Execute(
        """
        DELETE FROM segments WHERE history = $1
          AND last_revision <= min($2, (SELECT snapshot_revision FROM networks WHERE history = $1))
        """,
        history, (long)throughRevision));

    public void Dispose()
    {
        lock (_idleReaders)
        {
            while (_idleReaders.TryPop(out var reader))
            {
                reader.Dispose();
            }
        }

        _writer.Dispose();
        _folder.Dispose();
    }

    private static void DeleteUnusedParts(Database database, string history) => database.Execute(
        "DELETE FROM snapshot_parts WHERE history = $1 "
            + "AND revision <> (SELECT snapshot_revision FROM networks WHERE history = $1)",
        history);

    private IEnumerable<Row> ReadRows(string what, string sql, params object[] values) => Read(sql, reader =>
    {
        var row = new Row(reader.GetString(0), reader.GetInt64(1), reader.GetInt64(2), reader.GetFieldValue<byte[]>(3));
        return row.Checksum == reader.GetInt64(4) ? row : throw _folder.Damaged($"{what} fails its checksum");
    }, values);

    private IEnumerable<T> Read<T>(string sql, Func<SqliteDataReader, T> convert, params object[] values)
    {
        var database = Guarded(BorrowReader);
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
            lock (_idleReaders)
            {
                _idleReaders.Push(database);
            }
        }
    }

    private Database BorrowReader()
    {
        lock (_idleReaders)
        {
            return _idleReaders.TryPop(out var reader) ? reader : _folder.OpenForReading();
        }
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is SqliteException or InvalidOperationException or InvalidCastException)
        {
            throw _folder.Unreadable(error);
        }
    }
}

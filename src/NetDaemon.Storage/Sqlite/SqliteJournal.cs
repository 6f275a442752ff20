using Google.Protobuf;
using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Sqlite;

/// <summary>The journal in one embedded database, shared by all networks so that one flush serves them all.</summary>
internal sealed class SqliteJournal : IJournal
{
    /// <summary>SQLite takes 1,000,000,000 bytes in a row, which also holds small commits and other columns.</summary>
    public const int LargestCommitBytes = 999_000_000;

    public const string WriteNetwork = "REPLACE INTO networks VALUES ($1, $2, $3, $4, $5)";

    private const int PartsInCheckpoint = 4;
    private const string WriteSegment = "INSERT INTO segments VALUES ($1, $2, $3, $4, $5)";

    // It has no row for a network that is not there.
    private const string LastRevision = """
        SELECT max(snapshot_revision, ifnull((SELECT max(last_revision) FROM segments WHERE history = $1), 0)),
          snapshot_revision
        FROM networks WHERE history = $1
        """;

    private readonly DataFolder _folder;
    private readonly GroupWriter? _writer;
    private readonly Readers _readers;

    public SqliteJournal(string folder)
        : this(new DataFolder(folder, isReadOnly: false))
    {
    }

    private SqliteJournal(DataFolder folder)
    {
        (_folder, _readers) = (folder, new Readers(folder, folder.OpenForReading));
        try
        {
            _writer = folder.Open() is { } database ? new GroupWriter(database) : null;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    public int FormatVersion => _folder.FormatVersion;

    public Notices Notices => _folder.Notices;

    /// <inheritdoc cref="DataFolder.Remedy"/>
    public string Remedy => _folder.Remedy;

    /// <summary>How the disk failed, until a write works again.</summary>
    public JournalException? Outage => _writer?.Outage;

    private GroupWriter Writer => _writer ?? throw new JournalException("The journal is open for reading only.");

    private SnapshotMaintenance SnapshotMaintenance => new(Writer, _readers, Notices);

    /// <summary>Opens the journal of a folder that no daemon holds, and creates or changes no file.</summary>
    public static SqliteJournal OpenReadOnly(string folder) => new(new DataFolder(folder, isReadOnly: true));

    /// <summary>Checks every row, also those that no network needs any more. Opening has checked the rest.</summary>
    public void Verify()
    {
        _ = _readers.Rows("a network's header", "SELECT * FROM networks")
            .Concat(_readers.Rows("a commit", "SELECT * FROM segments"))
            .Concat(_readers.Rows("a part of a snapshot", "SELECT * FROM snapshot_parts"))
            .Count();
    }

    public async Task RaiseFormatAsync(int version)
    {
        if (version > FormatVersion)
        {
            await Writer.RunAloneAsync(database =>
            {
                if (version > FormatVersion)
                {
                    database.Transact(() => Schema.SetFormatVersion(database, version));
                    _folder.FormatVersion = version;
                }
            });
        }
    }

    public IReadOnlyList<StoredNetwork> ReadNetworks()
    {
        var sizes = _readers.Read(
                "SELECT history, sum(length(data)) FROM snapshot_parts GROUP BY history",
                reader => (History: reader.GetString(0), Bytes: reader.GetInt64(1)))
            .ToDictionary(size => size.History, size => size.Bytes);
        return [.. _readers.Rows("a network's header", "SELECT * FROM networks").Select(row =>
            new StoredNetwork(
                NetworkHeader.Parser.ParseFrom(row.Data), (ulong)row.First, sizes.GetValueOrDefault(row.History)))];
    }

    public IEnumerable<byte[]> ReadSnapshot(StoredNetwork network)
    {
        var (history, what) = (network.Header.History, $"the snapshot of network {network.Header.Network.Name}");
        var header = _readers.Rows(what, "SELECT * FROM networks WHERE history = $1", history).SingleOrDefault();
        var parts = 0;
        foreach (var row in _readers.Rows(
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

    public IEnumerable<(ulong Revision, byte[] Commit)> ReadCommits(string history, ulong after = 0)
    {
        long? next = null;
        foreach (var row in _readers.Rows(
            "a commit",
            "SELECT * FROM segments WHERE history = $1 AND last_revision > $2 ORDER BY last_revision",
            history,
            (long)after))
        {
            if (row.First != (next ??= row.First))
            {
                throw _folder.Damaged($"revision {next} is missing");
            }

            foreach (var commit in Segments.Unpack(row.Data))
            {
                if ((ulong)next++ is var revision && revision > after)
                {
                    yield return (revision, commit);
                }
            }
        }
    }

    public Task CreateAsync(NetworkHeader header) => Writer.WriteAsync(database =>
    {
        var revision = database.Number("SELECT max(revision) FROM snapshot_parts WHERE history = $1", header.History);
        var parts = database.Number("SELECT count(*) FROM snapshot_parts WHERE history = $1", header.History);
        new Row(header.History, revision, parts, header.ToByteArray()).Write(database, WriteNetwork);
    });

    public async Task DeleteAsync(string history) =>
        await new Deletion(history, Writer, _folder.Space, Notices).RunAsync();

    public async Task AppendAsync(string history, ulong firstRevision, IReadOnlyList<byte[]> commits)
    {
        Segments.RequireConsecutive(firstRevision, commits);
        if (commits.FirstOrDefault(commit => commit.Length > LargestCommitBytes) is { Length: var bytes })
        {
            throw new JournalException($"The journal refuses a commit of {bytes} bytes, over {LargestCommitBytes}.");
        }

        var segments = Segments.Pack(commits);
        await Writer.WriteAsync(database =>
        {
            RequireNext(database, history, firstRevision);
            var first = (long)firstRevision;
            foreach (var (count, data) in segments)
            {
                new Row(history, first, first + count - 1, data).Write(database, WriteSegment);
                first += count;
            }
        });
    }

    public async Task<long> SaveSnapshotAsync(string history, ulong revision, IEnumerable<byte[]> parts)
    {
        foreach (var (last, saved) in _readers.Read(LastRevision, row => (row.GetInt64(0), row.GetInt64(1)), history))
        {
            if (revision > (ulong)last || revision < (ulong)saved)
            {
                throw new JournalException(
                    $"The journal refuses a snapshot of revision {revision}, which is not from {saved} to {last}.");
            }
        }

        return await SaveAsync(history, revision, parts, null);
    }

    /// <summary>Stores the next revision as a snapshot in place of its commit, and drops all earlier commits.</summary>
    public async Task<long> ReplaceAsync(string history, ulong revision, IEnumerable<byte[]> parts)
    {
        // The parts of a revision that is taken would be written over those of the snapshot in use.
        await Writer.WriteAsync(database => RequireNext(database, history, revision));
        return await SaveAsync(history, revision, parts, database =>
        {
            RequireNext(database, history, revision);
            database.Execute("DELETE FROM segments WHERE history = $1", history);
        });
    }

    public Task TrimAsync(string history, ulong throughRevision) =>
        SnapshotMaintenance.TrimAsync(history, throughRevision);

    public void Dispose()
    {
        _readers.Dispose();
        _writer?.Dispose();
        _folder.Dispose();
    }

    private static void RequireNext(Database database, string history, ulong revision)
    {
        using var found = database.Query(LastRevision, history);
        if (!found.Read())
        {
            throw new JournalException($"it holds no network for revision {revision}.");
        }

        if ((ulong)found.GetInt64(0) is var last && revision != last + 1)
        {
            throw new JournalException($"revision {revision} does not follow its last, which is {last}.");
        }
    }

    /// <param name="alongside">Shares the transaction in which the snapshot takes effect.</param>
    private async Task<long> SaveAsync(
        string history, ulong revision, IEnumerable<byte[]> parts, Action<Database>? alongside)
    {
        // An interrupted snapshot leaves parts behind.
        await SnapshotMaintenance.DeleteUnusedPartsAsync(history);

        // One part for each flush, so that commits never wait behind a whole snapshot.
        var (count, bytes) = (0, 0L);
        foreach (var part in parts)
        {
            var row = new Row(history, (long)revision, count++, part);
            await Writer.WriteAsync(database =>
                row.Write(database, "REPLACE INTO snapshot_parts VALUES ($1, $2, $3, $4, $5)"));
            bytes += part.Length;
            if (count % PartsInCheckpoint == 0)
            {
                SnapshotMaintenance.Checkpoint();
            }
        }

        var header = _readers.Rows("a network's header", "SELECT * FROM networks WHERE history = $1", history)
            .SingleOrDefault();
        if (header.History is not null)
        {
            await Writer.WriteAsync(database =>
            {
                alongside?.Invoke(database);
                (header with { First = (long)revision, Second = count }).Write(database, WriteNetwork);
            });
            await SnapshotMaintenance.DeleteUnusedPartsAsync(history);
        }

        return bytes;
    }
}

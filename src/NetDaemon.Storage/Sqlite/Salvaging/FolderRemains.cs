using static System.Buffers.Binary.BinaryPrimitives;

namespace NetDaemon.Storage.Sqlite.Salvaging;

/// <summary>
/// Every row in a damaged folder that still passes its checksum. It searches the files' pages itself, since SQLite
/// stops at the first broken page or frame, and hides all that lies behind it. It creates and changes no file.
/// </summary>
internal sealed class FolderRemains : IDisposable
{
    private readonly Dictionary<string, NetworkRemains> _histories = [];
    private readonly DataFolder _folder;
    private readonly CancellationToken _cancellation;
    private readonly RawFile? _database;
    private readonly RawFile? _log;
    private long? _transactions;
    private int _brokenPages;
    private int _brokenRows;

    public FolderRemains(string path, CancellationToken cancellation)
    {
        (_folder, _cancellation) = (new DataFolder(path, isReadOnly: true), cancellation);
        try
        {
            Search(_database = new RawFile(_folder.DatabasePath), _log = new RawFile($"{_folder.DatabasePath}-wal"));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Damage that cannot be put down to one network, in whole sentences.</summary>
    public List<string> Faults { get; } = [];

    /// <summary>The networks that were not deleted, as far as that can be told. Some may lack a header.</summary>
    public IEnumerable<NetworkRemains> Networks => _histories.Values.Where(found =>
        found.Standing == Latest
        || (_brokenPages + _brokenRows > 0 && found.Standing > Standing.Loose)
        || (_brokenPages > 0 && found.Network is not null));

    /// <summary>The standing of the rows that the latest tables lead to.</summary>
    public Standing Latest { get; private set; }

    public void Dispose()
    {
        _database?.Dispose();
        _log?.Dispose();
        _folder.Dispose();
    }

    private void Search(RawFile database, RawFile log)
    {
        if (database.Length + log.Length == 0)
        {
            throw new JournalException($"There is no journal in {_folder.FullPath}, or it is empty.");
        }

        var (view, logged) = (new PageView(database), LoggedTransaction.AllIn(log).ToList());
        logged.FindAll(transaction => transaction.IsSound).ForEach(view.LayOver);
        RequireOurVersion(view[1].Read());
        SearchAll(view, Standing.Listed);

        // Without a sign of loss, what follows in the log is only writes that failed or were cut off.
        if (ReadCount() is { } written && !(_transactions >= written))
        {
            var sound = _transactions;
            SearchPastDamage(view, logged.Where(transaction => !transaction.IsSound), written);
            if (written != long.MaxValue && !(_transactions >= written))
            {
                Faults.Add($"Of the {written} transactions that were written, "
                    + (_transactions is { } held ? $"the last {written - held} are lost." : "the last may be lost."));
            }

            // Damage can hide a whole frame. The page's older version then stands in for it, and looks sound.
            if (_transactions != sound)
            {
                Faults.Add("The log is damaged, so what the transactions after the damage wrote may be lost in part.");
            }

            // The database may have been given pages that the log has lost since.
            var bare = new PageView(database);
            SearchPages(bare, bare.Numbers, [], Standing.Loose);
        }

        if (_brokenPages + _brokenRows > 0)
        {
            Faults.Add($"Pages or rows that are in use are damaged (pages: {_brokenPages}, rows: {_brokenRows}).");
        }

        if ((database.Fault ?? log.Fault) is { } fault)
        {
            Faults.Add($"A part of the files cannot be read: {fault.Message}");
        }
    }

    private void SearchPastDamage(PageView view, IEnumerable<LoggedTransaction> transactions, long written)
    {
        foreach (var transaction in transactions.TakeWhile(_ => _transactions != written))
        {
            view.LayOver(transaction);
            _transactions = SearchPages(view, transaction.Frames.Select(frame => frame.Number), [], Standing.Loose)
                ?? _transactions;
        }

        SearchAll(view, Standing.ListedLater);
    }

    private void SearchAll(PageView view, Standing standing)
    {
        (var leaves, _brokenPages) = view.WalkTables();
        (_brokenRows, Latest) = (0, standing);
        _transactions = SearchPages(view, view.Numbers, leaves, standing) ?? _transactions;
    }

    /// <returns>The count of transactions, if one of the pages holds it.</returns>
    private long? SearchPages(PageView view, IEnumerable<uint> numbers, HashSet<uint> leaves, Standing standing)
    {
        long? transactions = null;
        foreach (var number in numbers)
        {
            _cancellation.ThrowIfCancellationRequested();
            var page = view[number].Read();
            transactions ??= RawRow.CountIn(page);

            // A page that begins with a zero holds the rest of a long row, unless its head was wiped.
            if (page[0] != 0 || ReadUInt64BigEndian(page) == 0)
            {
                var cells = leaves.Contains(number) ? PageView.CellsOf(page) : [];
                var listed = cells.Select(cell => RawRow.StartOf(page, cell)).ToHashSet();
                SearchPage(view, number, page, listed, standing);
                _brokenRows += listed.Count;
            }
        }

        return transactions;
    }

    /// <param name="listed">Where the page says that its rows begin. Those that are found are taken out.</param>
    private void SearchPage(PageView view, uint number, byte[] page, HashSet<int> listed, Standing standing)
    {
        for (var start = 0; start < page.Length; start++)
        {
            if (RawRow.At(view, number, page, start) is { } place && place.Read() is { } row)
            {
                _histories.TryAdd(row.History, new NetworkRemains(row.History));
                _histories[row.History].Add(row, place, listed.Remove(start) ? standing : Standing.Loose);
                start += place.LocalBytes - 1;
            }
        }
    }

    /// <summary>A later format may mean something else by the same rows. A wild number is only damage.</summary>
    private void RequireOurVersion(byte[] first)
    {
        if (ReadInt32BigEndian(first.AsSpan(68)) == Schema.ApplicationId
            && ReadInt32BigEndian(first.AsSpan(60)) is > FormatVersions.Latest and < 256 and var version)
        {
            throw _folder.OfAnotherVersion(version);
        }
    }

    private long? ReadCount()
    {
        try
        {
            return TransactionCount.Read(_folder.FullPath);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            Faults.Add($"Nothing shows whether the last transactions are there: {error.Message}.");
            return long.MaxValue;
        }
    }
}

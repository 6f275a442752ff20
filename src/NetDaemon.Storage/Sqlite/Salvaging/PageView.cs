using static System.Buffers.Binary.BinaryPrimitives;

namespace NetDaemon.Storage.Sqlite.Salvaging;

/// <summary>Where one version of a page lies.</summary>
internal readonly record struct Page(RawFile File, long Offset)
{
    public byte[] Read() => File.Read(Offset, Schema.PageBytes);
}

/// <summary>
/// A database's pages, with some transactions of its log laid over them. The layout is that of
/// https://www.sqlite.org/fileformat.html.
/// </summary>
internal sealed class PageView(RawFile database)
{
    public const byte TableInterior = 5;
    public const byte TableLeaf = 13;

    private readonly Dictionary<uint, Page> _laidOver = [];

    public int Count => FilePages + _laidOver.Count;

    public IEnumerable<uint> Numbers =>
        Enumerable.Range(1, FilePages).Select(number => (uint)number).Union(_laidOver.Keys);

    private int FilePages => (int)((database.Length + Schema.PageBytes - 1) / Schema.PageBytes);

    public Page this[uint number] => _laidOver.TryGetValue(number, out var page)
        ? page
        : new Page(database, number == 0 ? database.Length : (number - 1L) * Schema.PageBytes);

    /// <summary>Where the cells of a table's page begin.</summary>
    public static IEnumerable<int> CellsOf(byte[] page)
    {
        var start = page[0] == TableInterior ? 12 : 8;
        return Enumerable.Range(0, Math.Min(ReadUInt16BigEndian(page.AsSpan(3)), (page.Length - start) / 2))
            .Select(cell => (int)ReadUInt16BigEndian(page.AsSpan(start + (2 * cell))));
    }

    public void LayOver(LoggedTransaction transaction) =>
        transaction.Frames.ForEach(frame => _laidOver[frame.Number] = frame.Page);

    /// <summary>The leaves that the tables lead to, and how many other pages they lead to that make no sense.</summary>
    public (HashSet<uint> Leaves, int Broken) WalkTables()
    {
        // The roots are known without the schema: each table is followed by its index, from the second page on, or
        // from the third in a database that can shrink.
        var first = this[2].Read()[0] is TableInterior or TableLeaf || this[3].Read()[0] is 2 or 10 ? 2u : 3;
        var waiting = new Stack<uint>([first, first + 2, first + 4]);
        var (seen, leaves, broken) = (new HashSet<uint>(), new HashSet<uint>(), 0);
        while (waiting.TryPop(out var number))
        {
            var page = this[number].Read();
            if (!seen.Add(number) || page[0] is not (TableInterior or TableLeaf))
            {
                broken++;
            }
            else if (page[0] == TableLeaf)
            {
                leaves.Add(number);
            }
            else
            {
                foreach (var cell in CellsOf(page).Append(8))
                {
                    waiting.Push(cell + 4 <= page.Length ? ReadUInt32BigEndian(page.AsSpan(cell)) : 0);
                }
            }
        }

        return (leaves, broken);
    }
}

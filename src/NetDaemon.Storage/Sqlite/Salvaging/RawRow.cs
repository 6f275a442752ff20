using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace NetDaemon.Storage.Sqlite.Salvaging;

/// <summary>
/// Bytes in a page that look like a <see cref="Row"/> as SQLite records it. It holds only their place, so that a folder
/// need not fit in memory.
/// </summary>
internal sealed class RawRow
{
    private const int Columns = 5;
    private const int LinkBytes = sizeof(uint);
    private const int OverflowBytes = Schema.PageBytes - LinkBytes;

    // The most and the least of a record that SQLite keeps in a table's own page.
    private const int MostLocal = Schema.PageBytes - 35;
    private const int LeastLocal = ((Schema.PageBytes - 12) * 32 / 255) - 23;

    private readonly List<Page> _pages = [];
    private readonly long[] _types;
    private readonly int _bytes;

    private RawRow(int start, long[] types, int bytes) => (Start, _types, _bytes) = (start, types, bytes);

    public int Start { get; }

    public int LocalBytes => _bytes <= MostLocal ? _bytes
        : LeastLocal + ((_bytes - LeastLocal) % OverflowBytes) is <= MostLocal and var local ? local
        : LeastLocal;

    /// <summary>What begins at this offset, or null where it has not the shape of a row.</summary>
    public static RawRow? At(PageView view, uint number, byte[] page, int start)
    {
        // A record begins with the length of its header, and then has the type of each column.
        if (page[start] is <= Columns or > 2 * Columns + 2)
        {
            return null;
        }

        var (types, offset) = (new long[Columns], start + 1);
        for (var column = 0; column < Columns; column++)
        {
            types[column] = ReadVarint(page, ref offset);
        }

        // One bit tells text from bytes, and SQLite reads either as the other, so both are taken.
        if (offset != start + page[start] || types is not [> 13 and < 600, _, _, >= 12 and < int.MaxValue, _]
            || !IsNumber(types[1]) || !IsNumber(types[2]) || !IsNumber(types[4]))
        {
            return null;
        }

        var row = new RawRow(start, types, page[start] + types.Sum(SizeOf));
        return row.FindPages(view, number, page) ? row : null;
    }

    /// <summary>Where the record of a leaf's cell begins: after its length and its row's id.</summary>
    public static int StartOf(byte[] page, int cell)
    {
        ReadVarint(page, ref cell);
        ReadVarint(page, ref cell);
        return cell;
    }

    /// <summary>The count of transactions, if this is the page of that table: one row with one number.</summary>
    public static long? CountIn(byte[] page) =>
        page[0] == PageView.TableLeaf && PageView.CellsOf(page).Take(2).ToList() is [var cell]
        && page.AsSpan(Math.Min(StartOf(page, cell), page.Length)) is [2, var type, .. var value]
        && IsNumber(type) && value.Length == SizeOf(type)
            ? NumberOf(type, value)
            : null;

    /// <summary>The row, or null where it fails its checksum.</summary>
    public Row? Read()
    {
        var record = new byte[_bytes];
        _pages[0].Read().AsSpan(Start, LocalBytes).CopyTo(record);
        for (int index = 1, filled = LocalBytes; filled < _bytes; index++, filled += OverflowBytes)
        {
            var bytes = Math.Min(OverflowBytes, _bytes - filled);
            _pages[index].Read().AsSpan(LinkBytes, bytes).CopyTo(record.AsSpan(filled));
        }

        var row = new Row(Encoding.UTF8.GetString(Column(0)), Number(1), Number(2), Column(3).ToArray());
        return row.Checksum == Number(4) ? row : null;

        Span<byte> Column(int index) => record.AsSpan(_bytes - _types[index..].Sum(SizeOf), SizeOf(_types[index]));

        long Number(int index) => NumberOf(_types[index], Column(index));
    }

    private static bool IsNumber(long type) => type is >= 1 and <= 6 or 8 or 9;

    private static int SizeOf(long type) =>
        (int)(type switch { <= 4 => type, 5 => 6, 6 => 8, < 12 => 0, _ => (type - 12) / 2 });

    private static long NumberOf(long type, ReadOnlySpan<byte> bytes)
    {
        // Types 8 and 9 stand for 0 and 1, and take no bytes.
        long number = bytes.IsEmpty ? type - 8 : (sbyte)bytes[0];
        for (var index = 1; index < bytes.Length; index++)
        {
            number = (number << 8) | bytes[index];
        }

        return number;
    }

    private static long ReadVarint(byte[] page, ref int offset)
    {
        var value = 0L;
        for (var end = Math.Min(offset + 8, page.Length); offset < end;)
        {
            value = (value << 7) | (page[offset] & 0x7FL);
            if (page[offset++] < 0x80)
            {
                return value;
            }
        }

        return -1;
    }

    /// <summary>Follows the chain of pages that a long record overflows into.</summary>
    private bool FindPages(PageView view, uint number, byte[] page)
    {
        var overflows = (_bytes - LocalBytes + OverflowBytes - 1) / OverflowBytes;
        if (Start + LocalBytes + (overflows > 0 ? LinkBytes : 0) > page.Length || overflows > view.Count)
        {
            return false;
        }

        _pages.Add(view[number]);
        var next = overflows > 0 ? ReadUInt32BigEndian(page.AsSpan(Start + LocalBytes)) : 0;
        while (_pages.Count <= overflows && next != 0)
        {
            var overflow = view[next];
            _pages.Add(overflow);
            next = ReadUInt32BigEndian(overflow.File.Read(overflow.Offset, LinkBytes));
        }

        return _pages.Count > overflows;
    }
}

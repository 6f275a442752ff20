using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Tables;

/// <summary>
/// A table as people keep it: the rows under a header, less those that hold units, remarks or totals.
/// </summary>
internal sealed record Sheet(Header Header, Table Table, List<(Origin Origin, string Text)> Warnings)
{
    private bool _hasShortRow;

    public static BadFileException NoHeader(string file, Line first) => new(file, Math.Max(first.Number, 1),
        $"{(first.Text ?? "").Quoted()} starts no known format, and no header follows: "
        + "sites need x, y or lat, lon, and links need from and to. "
        + "Name other columns as in --column x=NAME, or give --format");

    public static Sheet Of(string file, Notation notation, Header header, IEnumerable<Row> rows)
    {
        var sheet = new Sheet(header, new Table(file, notation) { Header = new Origin(file, header.Row.Line) }, []);
        var columns = sheet.NameColumns();

        // One row is held back, since only the last can be a total.
        Row? held = null;
        foreach (var row in rows.Where(row => !IsRemark(row)))
        {
            if (held is { } previous)
            {
                sheet.Add(previous, columns);
            }

            held = held is null && sheet.IsUnits(row) ? null : row;
        }

        if (held is { } last && sheet.IsTotal(last, columns))
        {
            sheet.Warnings.Add((new Origin(file, last.Line), "skipped a row of totals"));
        }
        else if (held is not null)
        {
            sheet.Add(held.Value, columns);
        }

        sheet.Warnings.AddRange(
            sheet.Table.Columns.Select(column => column.Unsaved).OfType<(int Line, string Address)>()
            .Select(cell => (new Origin(file, cell.Line), Formulas.Fault(cell.Address))));
        return sheet;
    }

    private static bool IsRemark(Row row) =>
        row[0].StartsWith("# ", StringComparison.Ordinal) && row.Cells.Skip(1).All(cell => cell.Length == 0);

    private static double Amount(string text) =>
        Spelling.Parse(text, text.LastIndexOf(',') > text.LastIndexOf('.') ? ',' : '.') ?? double.NaN;

    private static bool IsSum(string text, Column? column) =>
        column is not null && Amount(text) is not 0 and var total
        && Math.Abs(total - column.Cells.Sum(cell => Amount(cell.Text))) <= 1e-6 * Math.Abs(total);

    /// <summary>Up to the last name. A column without one, such as a row number's, is null.</summary>
    private Column?[] NameColumns()
    {
        var names = Header.Row.Cells[..(Array.FindLastIndex(Header.Row.Cells, name => name.Length > 0) + 1)];
        var seen = new HashSet<string>();
        return Array.Find(names, name => name.Length > 0 && !seen.Add(name)) is { } twice
            ? throw Table.Header.Bad($"two columns are named {twice.Quoted()}")
            : Array.ConvertAll(names, name => name.Length > 0 ? Table[name] : null);
    }

    private void Add(Row row, Column?[] columns)
    {
        var index = Table.AddRow(row.Line);
        if (row.Cells.Length < columns.Length && !_hasShortRow)
        {
            _hasShortRow = true;
            Warnings.Add((Table.OriginOf(index),
                $"the row has {row.Cells.Length} of {columns.Length} cells; "
                + "in such rows the last are taken for empty"));
        }

        for (var column = 0; column < row.Cells.Length; column++)
        {
            if (column < columns.Length)
            {
                columns[column]?.Add(index, row.Line, row[column], row.AreNumbers?[column] ?? false);
            }
            else if (row[column].Length > 0)
            {
                throw Table.OriginOf(index)
                    .Bad($"{row[column].Quoted()} stands beyond the header's {columns.Length.Counted("column")}");
            }
        }
    }

    private bool IsUnits(Row row) =>
        Header.Keys.All(key => row[key].Length == 0) && !row.Cells.Any(cell => cell.Any(char.IsAsciiDigit));

    /// <summary>A site may be called Total, so the row must also lack a key or add a column up.</summary>
    private bool IsTotal(Row row, Column?[] columns) =>
        FieldNames.IsTotal(row.Cells.First(cell => cell.Length > 0))
        && (Header.Keys.Any(key => row[key].Length == 0)
            || (Table.RowCount > 1 && columns.Index().Any(column => IsSum(row[column.Index], column.Item))));
}

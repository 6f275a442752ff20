using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Maps;
using NetDaemon.Formats.Tables;

namespace NetDaemon.Formats.Readers;

/// <summary>A site on each line, as "x y" or "id x y". Columns without a header are "column1" and so on.</summary>
internal static class PointListReader
{
    public const int MostTitles = 5;

    /// <summary>Without the quotes and the rows of bare separators that a spreadsheet saves.</summary>
    public static IEnumerable<Row> RowsOf(InputFile file) => BareRows.Of(file).Where(row => !row.IsEmpty)
        .Select(row => row with { Cells = Array.ConvertAll(row.Cells, Unquoted) });

    public static bool IsPlace(Row row) =>
        Angles.IsCoordinate(row[1]) && (Angles.IsCoordinate(row[0]) || Angles.IsCoordinate(row[2]))
        && !row.Cells[^1].StartsWith('{');

    /// <summary>Names of coordinates just above the first row of numbers, in a comment or not.</summary>
    public static Header? HeaderOf(InputFile file, List<Row> rows, ReadOptions options) =>
        rows.Take(MostTitles + 1).FirstOrDefault(row => row.Cells.Count(Angles.IsCoordinate) > 1) is { Line: > 0 } first
        && BareRows.CommentAbove(file, first) is { } names && names.Cells.Length == first.Cells.Length
        && Header.Find([names, first], options) is { IsCertain: true, IsOfLinks: false } header
            ? header
            : null;

    public static void Read(InputFile file, Layers layers)
    {
        var rows = RowsOf(file).ToList();
        var header = HeaderOf(file, rows, layers.Draft.Options);
        var titles = rows.TakeWhile(row => header is null ? !IsPlace(row) : row.Line <= header.Row.Line).Count();
        if (titles == rows.Count)
        {
            throw file.Bad(1, "no line holds coordinates, as \"x y\" or \"id x y\" does");
        }

        if (titles > 0 && header is null)
        {
            layers.Draft.Warn(file.At(rows[0].Line), $"skipped {titles.Counted("line")} above the first coordinates");
        }

        if (rows.Count > titles + 1 && FieldNames.IsTotal(rows[^1][0]))
        {
            layers.Draft.Warn(file.At(rows[^1].Line), "skipped a row of totals");
            rows.RemoveAt(rows.Count - 1);
        }

        var notation = BareRows.SeparatorOf(file) == ';' ? Notation.Semicolons : Notation.Delimited;
        layers.Sites.Add(TableOf(new Table(file.Name, notation), rows[titles..], header?.Row.Cells, layers.Draft));
    }

    /// <param name="names">Null where the values must tell what each column is.</param>
    public static Table TableOf(Table table, List<Row> rows, string[]? names, NetworkDraft draft)
    {
        var width = rows[0].Cells.Length;
        var columns = Enumerable.Range(0, width).Select(index => table[names?[index] ?? $"column{index + 1}"]).ToList();
        foreach (var row in rows)
        {
            table.AddRow(row, columns);
        }

        if (names is null)
        {
            AssignFields(table, columns, draft);
        }

        return table;
    }

    private static string Unquoted(string cell) => cell is ['"', .. var inner, '"'] ? inner : cell;

    private static void AssignFields(Table table, List<Column> columns, NetworkDraft draft)
    {
        var given = draft.Options.Columns;
        if (given.ContainsKey(Field.X) || given.ContainsKey(Field.Lon))
        {
            table.Fix(Field.Id, given.ContainsKey(Field.Id) || !HoldsNames(columns[0]) ? null : columns[0]);
            return;
        }

        var hasIds = columns.Count > 2 && (given.TryGetValue(Field.Id, out var id)
            ? ColumnChoice.IsNamed(columns[0].Name, id)
            : HoldsIds(table, columns[0]));
        table.Fix(Field.Id, hasIds && !given.ContainsKey(Field.Id) ? columns[0] : null);
        var (first, second) = hasIds ? (columns[1], columns[2]) : (columns[0], columns[1]);
        table.Fix(Field.X, first);
        table.Fix(Field.Y, second);
        if (!Angles.IsMarked(first.Cells[0].Text))
        {
            draft.Notes.Add($"No header: x is {first.Name} and y is {second.Name}; for degrees, or another order, "
                + $"name them as in --column lat={first.Name} --column lon={second.Name}.");
        }
    }

    private static bool HoldsNames(Column column) => column.Cells.Exists(cell => !Angles.IsCoordinate(cell.Text));

    /// <summary>Large whole numbers that differ could be ids, or be the x of "x y z".</summary>
    private static bool HoldsIds(Table table, Column column)
    {
        var numbers = column.Cells.ConvertAll(cell => Numbers.Parse(cell.Text) ?? 0.5);
        return HoldsNames(column)
            || (numbers.TrueForAll(double.IsInteger) && numbers.Distinct().Count() == numbers.Count
                && (numbers.Max() - numbers.Min() <= 2 * numbers.Count ? true
                    : column.Cells.Exists(cell => cell.Text.Contains('.')) ? false
                    : throw table.OriginOf(0).Bad("the first column may hold ids or coordinates; "
                        + "give --column id=column1 for \"id x y\", or --column id= for \"x y z\"")));
    }
}

using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Columns;

/// <summary>
/// Reads a table's numbers. "1,234" can mean two things, so the decimal mark is told from a value that can mean only
/// one: in the same column if there is one, else in another.
/// </summary>
internal sealed class NumberColumns(Table table, ColumnChoice choice, NetworkDraft draft)
{
    private static readonly Field[] Numeric =
        [Field.X, Field.Y, Field.Lon, Field.Lat, Field.Demand, Field.Cost, Field.Capacity, Field.Delay];

    public IEnumerable<(int Row, double Value)> Of(Field field)
    {
        if (choice[field] is not { } column)
        {
            yield break;
        }

        var (mark, warned) = (MarkOf(column), false);
        foreach (var cell in choice.CellsOf(field))
        {
            if ((Parse(column, cell, mark) ?? Unlimited(field, cell.Text) ?? Angle(field, cell)) is { } value)
            {
                yield return (cell.Row, value);
            }
            else if (!Spelling.MeansUnknown(cell.Text))
            {
                throw NotANumber(column, cell, mark);
            }
            else if (!warned)
            {
                draft.Warn(table.OriginOf(cell), $"{column.Name} = {cell.Text.Quoted()} is taken for unknown");
                warned = true;
            }
        }
    }

    /// <summary>A column's values if all of them are numbers, zero or more; else null.</summary>
    public List<(int Row, double Value)>? AsAmounts(Column column)
    {
        var known = column.Cells.Where(cell => !Spelling.MeansUnknown(cell.Text));
        if (!known.Any() || !known.All(cell => Spelling.ParseEither(cell.Text) >= 0))
        {
            return null;
        }

        var mark = MarkOf(column);
        return known.All(cell => Parse(column, cell, mark) is not null)
            ? [.. known.Select(cell => (cell.Row, Parse(column, cell, mark)!.Value))]
            : null;
    }

    private static double? Unlimited(Field field, string text) =>
        field == Field.Capacity && Spelling.MeansUnlimited(text) ? double.PositiveInfinity : null;

    private double? Angle(Field field, Cell cell) =>
        field is not (Field.Lon or Field.Lat) || Angles.Parse(cell.Text) is not var (degrees, axis) ? null
        : (axis ?? field) == field ? degrees
        : throw table.OriginOf(cell).Bad($"{choice[field]!.Name} = {cell.Text.Quoted()} is on the other axis; "
            + "swap the columns with --column lat=NAME --column lon=NAME");

    private static IEnumerable<Cell> WithMarks(Column column) =>
        column.Cells.Where(cell => !cell.IsNumber && cell.Text.AsSpan().ContainsAny('.', ','));

    private double? Parse(Column column, Cell cell, char mark) =>
        table.Notation == Notation.Program || cell.IsNumber ? Numbers.Parse(cell.Text)
        : IsAngle(column) && Numbers.Parse(cell.Text) is { } angle ? angle
        : Spelling.Parse(cell.Text, mark);

    // No angle runs into thousands, so its one mark is a decimal mark.
    private bool IsAngle(Column column) => column == choice[Field.Lon] || column == choice[Field.Lat];

    private char MarkOf(Column column)
    {
        if ((table.Notation == Notation.Program ? '.' : draft.Options.DecimalMark ?? ProvenMark(column)) is { } certain)
        {
            return certain;
        }

        var open = WithMarks(column).FirstOrDefault(cell => Spelling.Parse(cell.Text, '.') is not null);
        if (open.Text is null)
        {
            return '.';
        }

        var written = open.Text.Contains(',') ? ',' : '.';
        var others = Numeric.Select(field => choice[field]).OfType<Column>().Select(ProvenMark).OfType<char>()
            .Distinct().ToList();
        var usual = table.Notation == Notation.Semicolons ? ',' : '.';
        var doubt = $"{column.Name} = {open.Text.Quoted()} may have a decimal mark or a thousands mark";
        var mark = others is [var only] ? only
            : written == '.' || written == usual ? written
            : throw table.OriginOf(open).Bad($"{doubt}; give --decimal comma or --decimal point");
        if (mark != written || (mark != usual && others.Count != 1))
        {
            draft.Warn(table.OriginOf(open),
                $"{doubt}, and is read as {Numbers.Show(Spelling.Parse(open.Text, mark)!.Value)}; "
                + $"if that is wrong, give --decimal {(mark == '.' ? "comma" : "point")}");
        }

        return mark;
    }

    private char? ProvenMark(Column column)
    {
        foreach (var cell in WithMarks(column))
        {
            var (withPoint, withComma) = (Spelling.Parse(cell.Text, '.'), Spelling.Parse(cell.Text, ','));
            if (withPoint.HasValue != withComma.HasValue)
            {
                return withPoint.HasValue ? '.' : ',';
            }

            if (withPoint.HasValue && IsAngle(column))
            {
                return cell.Text.Contains(',') ? ',' : '.';
            }
        }

        return null;
    }

    private BadFileException NotANumber(Column column, Cell cell, char mark) => table.OriginOf(cell).Bad(
        $"{column.Name} = {cell.Text.Quoted()} is not a number"
        + (table.Notation != Notation.Program && Spelling.Parse(cell.Text, mark == '.' ? ',' : '.') is not null
            ? $" in a column with a decimal {(mark == '.' ? "point" : "comma")}"
            : IsAngle(column) ? $"; write it like 55{mark}505 or 55°30'18\"N"
            : $"; write it like 1234{mark}5"));
}

using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Columns;

/// <summary>Who wrote a table, which says how its numbers may be spelled.</summary>
internal enum Notation
{
    /// <summary>A decimal point, and nothing else.</summary>
    Program,

    /// <summary>What spreadsheets save where the decimal mark is a comma.</summary>
    Semicolons,

    /// <summary>Text with any other separator.</summary>
    Delimited,
    Workbook,
}

/// <param name="IsNumber">A workbook held it as a number, so its point is a decimal point.</param>
internal readonly record struct Cell(int Row, int Line, string Text, bool IsNumber);

/// <summary>One column or attribute: the cells that are not empty.</summary>
internal sealed class Column(string name)
{
    public string Name => name;

    public List<Cell> Cells { get; } = [];

    /// <summary>The first of its cells, such as D2, whose formula has no saved value.</summary>
    public (int Line, string Address)? Unsaved { get; private set; }

    public void Add(int row, int line, string? text, bool isNumber = false)
    {
        if (text is [Formulas.UnsavedMark, .. var address])
        {
            Unsaved ??= (line, address);
        }
        else if (!string.IsNullOrWhiteSpace(text))
        {
            Cells.Add(new Cell(row, line, text, isNumber));
        }
    }

    /// <summary>Unless the row has a value already.</summary>
    public void AddOnce(int row, int line, string? text) =>
        Add(row, line, Cells is [.., var last] && last.Row == row ? null : text);

    /// <summary>Takes the cells of those rows of another column that have a new number.</summary>
    public void CopyFrom(Column other, Dictionary<int, int> numbers)
    {
        Unsaved = other.Unsaved;
        Cells.AddRange(other.Cells.Where(cell => numbers.ContainsKey(cell.Row))
            .Select(cell => cell with { Row = numbers[cell.Row] }));
    }
}

/// <summary>
/// Nodes or links as text by column. The attributes of a graph file become one too, so that names, numbers and
/// --column work alike in every format.
/// </summary>
internal sealed class Table(string file, Notation notation = Notation.Program)
{
    private readonly OrderedDictionary<string, Column> _named = [];
    private readonly Dictionary<Field, Column> _fixed = [];
    private readonly List<int> _lines = [];

    public Notation Notation => notation;

    public Origin Header { get; init; } = new(file, 0);

    /// <summary>Its rows are features of a map, whose names may be missing or come twice.</summary>
    public bool IsMap { get; init; }

    /// <summary>Its rows are cables of an inventory, whose lengths mean the same in every export.</summary>
    public bool IsOfCables { get; set; }

    public int RowCount => _lines.Count;

    public IReadOnlyList<Column> Columns => _named.Values;

    /// <summary>The columns whose meaning the format lays down.</summary>
    public IReadOnlyDictionary<Field, Column> Fixed => _fixed;

    public Column this[string name] => _named.GetValueOrDefault(name) ?? (_named[name] = new Column(name));

    public Column this[Field field] =>
        _fixed.GetValueOrDefault(field) ?? (_fixed[field] = new Column(FieldNames.Of(field)));

    public int AddRow(int line)
    {
        _lines.Add(line);
        return _lines.Count - 1;
    }

    /// <summary>A row that must have a value for each of these columns.</summary>
    public int AddRow(Row row, IReadOnlyList<Column> columns)
    {
        var index = AddRow(row.Line);
        if (row.Cells.Length != columns.Count)
        {
            throw OriginOf(index).Bad($"{string.Join(' ', row.Cells).Quoted()} has "
                + $"{row.Cells.Length.Counted("value")}, where {columns.Count} belong");
        }

        for (var column = 0; column < columns.Count; column++)
        {
            columns[column].Add(index, row.Line, row.Cells[column]);
        }

        return index;
    }

    /// <summary>Lays down the meaning of one of its columns, if one is given.</summary>
    public void Fix(Field field, Column? column)
    {
        if (column is not null)
        {
            _fixed[field] = column;
        }
    }

    /// <summary>A copy that has only these rows.</summary>
    public Table Only(IEnumerable<int> rows)
    {
        var copy = new Table(file, notation) { Header = Header };
        var numbers = rows.ToDictionary(row => row, row => copy.AddRow(_lines[row]));
        foreach (var (target, source) in _named.Select(one => (copy[one.Key], one.Value))
            .Concat(_fixed.Select(one => (copy[one.Key], one.Value))))
        {
            target.CopyFrom(source, numbers);
        }

        return copy;
    }

    public Origin OriginOf(int row) => new(file, _lines[row]);

    public Origin OriginOf(Cell cell) => new(file, cell.Line);
}

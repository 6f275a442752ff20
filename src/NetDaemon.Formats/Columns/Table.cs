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

    public void Add(int row, int line, string? text, bool isNumber = false)
    {
        if (!string.IsNullOrWhiteSpace(text))
        {
            Cells.Add(new Cell(row, line, text, isNumber));
        }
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

    public Origin OriginOf(int row) => new(file, _lines[row]);

    public Origin OriginOf(Cell cell) => new(file, cell.Line);
}

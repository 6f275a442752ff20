using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Columns;

/// <summary>Which column gives which field: as the format lays down, else as the user says, else by its name.</summary>
internal sealed class ColumnChoice
{
    private readonly Table _table;
    private readonly Dictionary<Field, Column> _chosen;

    public ColumnChoice(Table table, Field[] fields, NetworkDraft draft)
    {
        (_table, _chosen) = (table, new Dictionary<Field, Column>(table.Fixed));
        var named = draft.Options.Columns;
        foreach (var field in fields.Where(field => !_chosen.ContainsKey(field) && named.ContainsKey(field)))
        {
            if (Others.Where(column => IsNamed(column.Name, named[field]))
                .MaxBy(column => column.Name == named[field]) is { } column)
            {
                _chosen[field] = column;
                draft.Mapped.Add(field);
            }
        }

        var plainNames = table.Columns.ToDictionary(column => column, column => FieldNames.Plain(column.Name));
        var open = fields.Where(field => !_chosen.ContainsKey(field) && named.GetValueOrDefault(field) != "");
        foreach (var field in open)
        {
            ChooseByName(field, plainNames);
        }

        foreach (var (line, address) in _chosen.Values.Select(column => column.Unsaved).OfType<(int, string)>())
        {
            throw (table.Header with { Line = line }).Bad(Formulas.Fault(address));
        }
    }

    /// <summary>The columns that give no field.</summary>
    public IEnumerable<Column> Others => _table.Columns.Where(column => !_chosen.ContainsValue(column));

    public Column? this[Field field] => _chosen.GetValueOrDefault(field);

    public static bool IsNamed(string column, string name) =>
        name.Length > 0 && column.Trim().Equals(name.Trim(), StringComparison.OrdinalIgnoreCase);

    public void Choose(Field field, Column column) => _chosen[field] = column;

    public void Release(Field field) => _chosen.Remove(field);

    /// <summary>A field's cells, of which a row has at most one.</summary>
    public IEnumerable<Cell> CellsOf(Field field)
    {
        var previous = -1;
        foreach (var cell in this[field]?.Cells ?? [])
        {
            yield return cell.Row != previous
                ? cell
                : throw _table.OriginOf(cell).Bad(
                    $"{this[field]!.Name} is given a second time, as {cell.Text.Quoted()}");
            previous = cell.Row;
        }
    }

    /// <summary>The text of a field that every row needs.</summary>
    public string[] Required(Field field)
    {
        var texts = new string[_table.RowCount];
        foreach (var cell in CellsOf(field))
        {
            texts[cell.Row] = cell.Text;
        }

        return Array.IndexOf(texts, null) is >= 0 and var row
            ? throw _table.OriginOf(row)
                .Bad($"{(this[field]?.Name ?? FieldNames.Of(field)).Quoted()} is empty or missing")
            : texts;
    }

    public IEnumerable<(int Row, bool Value)> Flags(Field field) => CellsOf(field)
        .Where(cell => !Numbers.IsNaN(cell.Text)).Select(cell => (cell.Row, cell.Text.Trim().ToLowerInvariant() switch
        {
            "true" or "yes" or "y" or "1" or "1.0" or "directed" => true,
            "false" or "no" or "n" or "0" or "0.0" or "undirected" => false,
            _ => throw _table.OriginOf(cell).Bad(
                $"{this[field]!.Name} = {cell.Text.Quoted()} is neither true nor false"),
        }));

    /// <summary>Says which column gave a field, where its name does not.</summary>
    public IEnumerable<string> Describe() => _chosen
        .Where(choice => !FieldNames.Plain(choice.Value.Name)
            .StartsWith(FieldNames.Of(choice.Key).Split('-')[^1], StringComparison.Ordinal))
        .Where(choice => choice.Value.Cells.Count > 0 && !_table.Fixed.ContainsKey(choice.Key))
        .Select(choice => $"{FieldNames.Of(choice.Key)} from {choice.Value.Name.Quoted()}");

    private void ChooseByName(Field field, Dictionary<Column, string> plainNames)
    {
        // An empty column does not hide a full one of a less sure name.
        var best = Others.Where(column => FieldNames.RankOf(field, plainNames[column]) >= 0)
            .GroupBy(column => (column is { Cells: [], Unsaved: null }, FieldNames.RankOf(field, plainNames[column])))
            .MinBy(rank => rank.Key)?.ToList();
        if (best is [var one, var other, ..] && one.Cells.Count > 0)
        {
            var name = FieldNames.Of(field);
            var origin = _table.Header.Line > 0 ? _table.Header : _table.OriginOf(other.Cells[0]);
            throw origin.Bad($"both {one.Name.Quoted()} and {other.Name.Quoted()} could give {name}; "
                + $"choose with --column {name}=NAME");
        }

        if (best is not null)
        {
            _chosen[field] = best[0];
        }
    }
}

using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Columns;

/// <summary>
/// Gives each row of sites its id. On a map, where names are often missing or repeated, each is made.
/// </summary>
/// <param name="namedEnds">The ids that links give as their ends, and that must therefore not be made up.</param>
internal sealed class SiteIds(Table table, ColumnChoice choice, NetworkDraft draft, Lazy<HashSet<string>>? namedEnds)
{
    public string[] Choose()
    {
        PreferSerialNumbers();
        return table.RowCount == 0 ? []
            : table.IsMap ? MadeDistinct()
            : choice[Field.Id] is null ? Numbered()
            : choice.Required(Field.Id);
    }

    private bool IsKey(Column column) =>
        column.Cells.Count == table.RowCount && column.Cells.DistinctBy(cell => cell.Text).Count() == table.RowCount;

    /// <summary>A register's "name" is often that of the whole farm.</summary>
    private void PreferSerialNumbers()
    {
        if (choice[Field.Id] is { } names && !draft.Options.Columns.ContainsKey(Field.Id)
            && !table.Fixed.ContainsKey(Field.Id) && FieldNames.Plain(names.Name) != "id"
            && choice.Others.FirstOrDefault(column => FieldNames.IsSerial(column.Name) && IsKey(column)) is { } serial
            && !IsKey(names))
        {
            choice.Choose(Field.Id, serial);
            draft.Warn(table.OriginOf(0),
                $"{names.Name.Quoted()} does not tell the sites apart, so {serial.Name.Quoted()} gives their ids");
        }
    }

    private string[] Numbered()
    {
        if (namedEnds?.Value.Count > 0 && !draft.Options.Columns.ContainsKey(Field.Id))
        {
            throw table.Header.Bad("the links name their ends, and the sites have no column of ids; "
                + "give --column id=NAME, or --column id= to number the rows from 1");
        }

        NoteNumbering(table.RowCount);
        return [.. Enumerable.Range(draft.Sites.Count + 1, table.RowCount).Select(number => Numbers.Show(number))];
    }

    private string[] MadeDistinct()
    {
        var given = choice.CellsOf(Field.Id).ToDictionary(cell => cell.Row, cell => cell.Text);
        HashSet<string> reserved = [.. given.Values], taken = [];
        Dictionary<string, int> copies = [];
        List<int> renamed = [];
        var ids = new string[table.RowCount];
        for (var row = 0; row < ids.Length; row++)
        {
            var name = given.GetValueOrDefault(row);
            var stem = ids[row] = name ?? Numbers.Show(draft.Sites.Count + row + 1);
            while (draft.Find(ids[row]) is not null || (ids[row] != name && reserved.Contains(ids[row]))
                || !taken.Add(ids[row]))
            {
                ids[row] = $"{stem}-{copies[stem] = copies.GetValueOrDefault(stem, 1) + 1}";
            }

            renamed.AddRange(name is not null && ids[row] != name ? [row] : []);
        }

        foreach (var row in renamed.Where(row => namedEnds?.Value.Contains(given[row]) == true))
        {
            throw table.OriginOf(row).Bad($"a link ends at {given[row].Quoted()}, and several points are called so; "
                + "rename one, or give --column id=NAME");
        }

        if (renamed is [var first, ..])
        {
            draft.Warn(table.OriginOf(first), $"{given[first].Quoted()} names an earlier point too, so this one is "
                + $"{ids[first].Quoted()} ({renamed.Count.Counted("point")} renamed); "
                + "for other ids, give --column id=NAME");
        }

        NoteNumbering(table.RowCount - given.Count);
        return ids;
    }

    private void NoteNumbering(int count)
    {
        var other = count > 0 ? choice.Others.FirstOrDefault(IsKey) : null;
        var cure = other is null ? "" : $"; for other ids, give --column id={other.Name.AsArgument()}";
        draft.Notes.AddRange(count > 0 ? [$"No id for {count.Counted("node")}: numbered by row, from 1{cure}."] : []);
    }
}

using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Columns;

/// <summary>Makes a link of each row. A column of numbers that gives no field becomes a further weight.</summary>
internal static class LinkRows
{
    /// <param name="directed">For the rows that do not say; null where the file does not either.</param>
    public static void Read(Table table, NetworkDraft draft, bool? directed = null)
    {
        DropBookkeeping(table);
        var scales = table.Columns.ToDictionary(column => column, column => Lengths.TakeUnits(table, column, draft));
        var choice = new ColumnChoice(table, FieldNames.OfLinks, draft);
        var numbers = new NumberColumns(table, choice, draft);
        var links = choice.Required(Field.From).Zip(choice.Required(Field.To))
            .Select((ends, row) =>
                new LinkEntry(table.OriginOf(row)) { A = ends.First, B = ends.Second, Directed = directed })
            .ToArray();

        Set(choice.CellsOf(Field.LinkId).Select(cell => (cell.Row, cell.Text)), (link, id) => link.Id = id);
        Set(InMetres(choice[Field.Cost], numbers.Of(Field.Cost)), (link, cost) => link.Cost = cost);
        Set(numbers.Of(Field.Capacity), (link, capacity) => link.Capacity = capacity);
        Set(numbers.Of(Field.Delay), (link, delay) => link.Delay = delay);
        Set(choice.Flags(Field.Directed), (link, value) => link.Directed = value);
        Set(choice.Flags(Field.Down), (link, down) => link.Down = down);
        Set(choice[Field.Tags]?.Cells.Where(cell => cell.Text != "NaN").Select(cell => (cell.Row, cell.Text)) ?? [],
            AddTags);

        List<string> weights = [], unread = [];
        foreach (var column in choice.Others.Where(column => column.Cells.Count > 0))
        {
            var amounts = column.Name is "" or "cost" or "capacity" or "delay" or "hops"
                ? null
                : numbers.AsAmounts(column);
            Set(InMetres(column, amounts ?? []), (link, value) => (link.Weights ??= []).Add((column.Name, value)));
            (amounts is null ? unread : weights).Add(column.Name);
        }

        draft.Links.AddRange(links);
        draft.UnusedNumbers.OfLinks.AddRange(weights.Order(StringComparer.Ordinal));
        Describe(choice, unread, draft);

        IEnumerable<(int, double)> InMetres(Column? column, IEnumerable<(int Row, double Value)> values) =>
            column is not null && scales.GetValueOrDefault(column) is { } metres
                ? values.Select(one => (one.Row, one.Value * metres[one.Row]))
                : values;

        void Set<T>(IEnumerable<(int Row, T Value)> values, Action<LinkEntry, T> set)
        {
            foreach (var (row, value) in values)
            {
                set(links[row], value);
            }
        }
    }

    /// <summary>
    /// NetworkX's key for parallel links is no weight, nor is the Topology Zoo's speed without its unit.
    /// </summary>
    private static void DropBookkeeping(Table table)
    {
        foreach (var column in table.Columns
            .Where(column => table.Notation == Notation.Program && (column.Name is "key" or "LinkSpeed")))
        {
            column.Cells.Clear();
        }
    }

    private static void AddTags(LinkEntry link, string text)
    {
        // Gephi keeps the direction in a column named Type.
        if (text is "Directed" or "Undirected")
        {
            link.Directed = text == "Directed";
            return;
        }

        link.Tags = [.. link.Tags,
            .. text.Split([';', ','], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)];
    }

    private static void Describe(ColumnChoice choice, List<string> unread, NetworkDraft draft)
    {
        string[] parts =
        [
            string.Join(", ", choice.Describe()),
            unread.Count > 0 ? $"not read: {unread.Order(StringComparer.Ordinal).Listed()}" : "",
        ];
        if (parts.Any(part => part.Length > 0))
        {
            draft.Notes.Add($"Links: {string.Join("; ", parts.Where(part => part.Length > 0))}.");
        }
    }
}

using NetDaemon.Formats.Drafts;
using NetDaemon.V1;

namespace NetDaemon.Formats.Columns;

/// <summary>Makes a node of each row. A column that gives no field becomes a label.</summary>
internal static class SiteRows
{
    public static void Read(Table table, NetworkDraft draft)
    {
        var choice = new ColumnChoice(table, FieldNames.OfSites, draft);
        var (x, y) = ChooseAxes(choice, draft);
        var numbers = new NumberColumns(table, choice, draft);
        var nodes = choice.Required(Field.Id).Select((id, row) => draft.Add(new Node { Id = id }, table.OriginOf(row)))
            .ToArray();

        var xs = numbers.Of(x).ToDictionary();
        foreach (var (row, value) in numbers.Of(y).Where(cell => xs.ContainsKey(cell.Row)))
        {
            nodes[row].Position = new Position { X = xs[row], Y = value };
        }

        foreach (var (row, demand) in numbers.Of(Field.Demand))
        {
            nodes[row].Demand = demand;
        }

        foreach (var (row, down) in choice.Flags(Field.Down))
        {
            nodes[row].Down = down;
        }

        foreach (var column in choice.Others)
        {
            foreach (var cell in column.Cells.Where(cell => column.Name != "id" || cell.Text != nodes[cell.Row].Id))
            {
                var labels = nodes[cell.Row].Labels;
                labels[column.Name] = labels.TryGetValue(column.Name, out var first) && first.Length < 1000
                    ? $"{first}, {cell.Text}"
                    : cell.Text;
            }
        }

        if (choice.Describe().ToList() is [_, ..] sources)
        {
            draft.Notes.Add($"Nodes: {string.Join(", ", sources)}.");
        }
    }

    /// <summary>Where there are both, degrees say where a node is and x and y only where it was drawn.</summary>
    private static (Field X, Field Y) ChooseAxes(ColumnChoice choice, NetworkDraft draft)
    {
        bool Has(Field field) => choice[field]?.Cells.Count > 0;
        var prefersPlane = draft.Mapped.Contains(Field.X) || draft.Options.Geometry == Geometry.Plane;
        var inDegrees = Has(Field.Lon) && Has(Field.Lat) && !(prefersPlane && Has(Field.X) && Has(Field.Y));
        var (used, unused) = inDegrees
            ? ((Field.Lon, Field.Lat), (Field.X, Field.Y))
            : ((Field.X, Field.Y), (Field.Lon, Field.Lat));
        choice.Release(unused.Item1);
        choice.Release(unused.Item2);
        draft.Coordinates = inDegrees ? Coordinates.Degrees : draft.Coordinates;
        return used;
    }
}

using NetDaemon.Formats.Drafts;
using NetDaemon.V1;

namespace NetDaemon.Formats.Columns;

/// <summary>Makes a node of each row. A column that gives no field becomes a label.</summary>
internal static class SiteRows
{
    /// <param name="namedEnds">The ids that links in other tables give as their ends.</param>
    public static void Read(Table table, NetworkDraft draft, Lazy<HashSet<string>>? namedEnds = null)
    {
        var choice = new ColumnChoice(table, FieldNames.OfSites, draft);
        var (x, y) = ChooseAxes(choice, draft);
        var numbers = new NumberColumns(table, choice, draft);
        var nodes = new SiteIds(table, choice, draft, namedEnds).Choose()
            .Select((id, row) => draft.Add(new Node { Id = id }, table.OriginOf(row))).ToArray();
        if (x == Field.X && !table.IsMap && choice[x] is not null)
        {
            Zones.RequireOne(table, choice, draft);
        }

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

        draft.UnusedNumbers.OfSites.AddRange(choice.Others.Where(HoldsAmounts).Select(column => column.Name));
        if (choice.Describe().ToList() is [_, ..] sources)
        {
            draft.Notes.Add($"Nodes: {string.Join(", ", sources)}.");
        }
    }

    /// <summary>Names and coordinates may be numbers too, and are no amounts.</summary>
    private static bool HoldsAmounts(Column column) =>
        column.Cells.Exists(cell => !Spelling.MeansUnknown(cell.Text))
        && column.Cells.TrueForAll(
            cell => Spelling.ParseEither(cell.Text) is not null || Spelling.MeansUnknown(cell.Text))
        && FieldNames.Plain(column.Name) is var name && name != "parent"
        && !FieldNames.OfSites.Any(field => field != Field.Demand && FieldNames.RankOf(field, name) >= 0);

    /// <summary>Angles in the columns x and y. Their letters say which is the latitude, whatever the order.</summary>
    private static void RecogniseAngles(ColumnChoice choice)
    {
        if (choice[Field.Lon] is null or { Cells: [] } && choice[Field.X] is { Cells: [var first, ..] } x
            && choice[Field.Y] is { } y && Angles.IsMarked(first.Text))
        {
            var isSwapped = Angles.Parse(first.Text)!.Value.Axis == Field.Lat;
            choice.Choose(Field.Lon, isSwapped ? y : x);
            choice.Choose(Field.Lat, isSwapped ? x : y);
            choice.Release(Field.X);
            choice.Release(Field.Y);
        }
    }

    /// <summary>Where there are both, degrees say where a node is and x and y only where it was drawn.</summary>
    private static (Field X, Field Y) ChooseAxes(ColumnChoice choice, NetworkDraft draft)
    {
        bool Has(Field field) => choice[field]?.Cells.Count > 0;
        RecogniseAngles(choice);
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

using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Readers;

/// <summary>Finds the nodes at the ends of GeoJSON's lines.</summary>
internal static class GeoJsonEnds
{
    private const string Remedy = "name its ends in \"from\" and \"to\"";

    /// <summary>
    /// Fills in the ends that the properties leave out. In a file without points, each end makes a node.
    /// </summary>
    public static void Find(Table links, List<Position[]> courses, NetworkDraft draft)
    {
        var hasPoints = draft.Sites.Count > 0;
        var nodesAt = draft.Sites.Select(site => site.Node).Where(node => node.Position is not null)
            .ToLookup(node => KeyOf(node.Position));

        // One alone is something else: "source" often credits the data.
        var choice = new ColumnChoice(links, [Field.From, Field.To], draft);
        var areNamed = choice[Field.From] is not null && choice[Field.To] is not null;
        foreach (var (field, end) in new[] { (Field.From, Index.Start), (Field.To, ^1) })
        {
            var column = areNamed ? choice[field]! : links[field];
            var named = column.Cells.DistinctBy(cell => cell.Row).ToDictionary(cell => cell.Row, cell => cell.Text);
            foreach (var (row, course) in courses.Index().Where(course => course.Item.Length > 0))
            {
                var (position, origin) = (course[end], links.OriginOf(row));
                if (!named.TryGetValue(row, out var id))
                {
                    column.Add(row, origin.Line, id = hasPoints ? NodeAt(position, origin) : KeyOf(position));
                }

                if (!hasPoints && draft.Find(id) is null)
                {
                    draft.Add(new Node { Id = id, Position = position }, origin);
                }
            }
        }

        string NodeAt(Position position, Origin origin) => nodesAt[KeyOf(position)].Take(2).ToList() switch
        {
            [var only] => only.Id,
            [] => throw origin.Bad($"the line ends at {KeyOf(position)}, where no point is; {Remedy}"),
            var two => throw origin.Bad(
                $"the line ends at both {two[0].Id.Quoted()} and {two[1].Id.Quoted()}; {Remedy}"),
        };
    }

    // Six decimals of a degree are 10 cm, and what RFC 7946 suggests keeping.
    private static string KeyOf(Position position) =>
        $"{Numbers.Show(Math.Round(position.X, 6) + 0)},{Numbers.Show(Math.Round(position.Y, 6) + 0)}";
}

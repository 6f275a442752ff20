using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Maps;

/// <summary>
/// Finds the nodes at the ends of lines that do not name them: the nearest point within the tolerance, or else a new
/// node, which all the ends near it share.
/// </summary>
internal sealed class LineEnds(Ground ground, NetworkDraft draft)
{
    private readonly int _points = draft.Sites.Count;
    private readonly HashSet<(Table, int)> _found = [];
    private readonly HashSet<string> _made = [];
    private readonly List<double> _gaps = [];

    public bool HasPoints => _points > 0;

    public static IEnumerable<string> NamedIn(LinkLayer layer, NetworkDraft draft) =>
        NamingColumns(layer.Table, draft).SelectMany(column => column.Cells).Select(cell => cell.Text);

    /// <summary>Whether the map alone says what a line joins.</summary>
    public bool AreFound(LinkLayer layer, int row) => _found.Contains((layer.Table, row));

    public bool IsMade(string id) => _made.Contains(id);

    /// <summary>A node that is named after its place.</summary>
    public Node Make(Position position, Origin origin)
    {
        var (x, y) = Ground.Rounded(position);
        var id = $"{Numbers.Show(x)},{Numbers.Show(y)}";
        _made.Add(id);
        return draft.Find(id) ?? draft.Add(new Node { Id = id, Position = position }, origin);
    }

    /// <summary>Fills in the ends that the rows leave out.</summary>
    public void Find(List<LinkLayer> layers)
    {
        var ends = layers.Where(layer => layer.Courses is not null).SelectMany(EndsOf).ToList();
        var open = ends.FindAll(end => end.Id is null);
        var points = Ground.IndexOf(
            draft.Sites.Select(site => site.Node).Where(node => open.Count > 0 && node.Position is not null),
            node => node.Position);
        foreach (var end in open)
        {
            Attach(end, Nearest(points.Query(ground.Around(end.At)), end));
        }

        var loose = Ground.IndexOf(open.Where(end => end.Id is null), end => end.At);
        foreach (var end in ends.Where(end => end.Id is null || draft.Find(end.Id) is null))
        {
            var node = end.Id is { } id ? draft.Add(new Node { Id = id, Position = end.At }, end.Origin)
                : Make(end.At, end.Origin);
            end.Id = node.Id;
            foreach (var other in loose.Query(ground.Around(end.At)).Where(other => other.Id is null))
            {
                Attach(other, Reaches(other, node) ? node : null);
            }
        }

        open.ForEach(end => end.Column.Add(end.Row, end.Origin.Line, end.Id));
    }

    /// <summary>Says what was snapped, and which ends meet nothing in a network that has points.</summary>
    public void Report()
    {
        var tolerance = ground.Show(ground.Tolerance);
        if (_gaps.Count > 0)
        {
            draft.Notes.Add(
                $"Joined {_gaps.Count.Counted("line end")} across a gap of up to {ground.Show(_gaps.Max())}; "
                + $"--snap sets the tolerance, now {tolerance}.");
        }

        var degrees = draft.Links.Select(link => link.A).Concat(draft.Links.Select(link => link.B))
            .Where(IsMade).CountBy(id => id).ToDictionary();
        var made = draft.Sites.Where(site => IsMade(site.Node.Id)).ToList();
        if (HasPoints && made.FindAll(site => degrees.GetValueOrDefault(site.Node.Id) < 2) is [var first, ..] loose)
        {
            var nearest = draft.Sites.Take(_points).Where(site => site.Node.Position is not null)
                .Select(site => (site.Node.Id, Gap: ground.Gap(site.Node.Position, first.Node.Position)))
                .OrderBy(point => point.Gap).Select(point => $", {ground.Show(point.Gap)} from {point.Id.Quoted()}");
            draft.Warn(first.Origin, $"a line ends at {first.Node.Id}{nearest.FirstOrDefault()}, where no point is "
                + $"within {tolerance}; "
                + $"to join them, give a larger --snap ({loose.Count.Counted("loose end")} in all)");
        }

        if (made.Count > 0)
        {
            draft.Notes.Add($"Made {made.Count.Counted("node")} where lines end or meet, within {tolerance} (--snap).");
        }
    }

    /// <summary>One alone is something else: "source" often credits the data.</summary>
    private static Column[] NamingColumns(Table links, NetworkDraft draft) =>
        new ColumnChoice(links, [Field.From, Field.To], draft) is var choice
        && (choice[Field.From], choice[Field.To]) is ({ } from, { } to)
            ? [from, to]
            : [];

    /// <summary>Those that have no node yet.</summary>
    private List<End> EndsOf(LinkLayer layer)
    {
        var (links, ends) = (layer.Table, new List<End>());
        var columns = NamingColumns(links, draft) is [_, _] naming ? naming : [links[Field.From], links[Field.To]];
        foreach (var (column, side) in columns.Zip([Index.Start, ^1]))
        {
            var named = new string?[links.RowCount];
            column.Cells.ForEach(cell => named[cell.Row] ??= cell.Text);
            foreach (var (row, course) in layer.Courses!.Index().Where(course => course.Item.Length > 0))
            {
                var far = course[side.IsFromEnd ? 0 : ^1];
                if (named[row] is null)
                {
                    _found.Add((links, row));
                }

                if (named[row] is not { } id || !HasPoints)
                {
                    ends.Add(new End(column, row, course[side], far, links.OriginOf(row)) { Id = named[row] });
                }
                else if (draft.Find(id) is null)
                {
                    throw links.OriginOf(row).Bad($"the line's end {column.Name} = {id.Quoted()} is not among the "
                        + "points; name their ids with --column id=NAME, or join by position with --column from=");
                }
            }
        }

        return ends;
    }

    /// <summary>A line that is shorter than the tolerance does not shrink into the node at its other end.</summary>
    private bool Reaches(End end, Node node) =>
        Ground.Rounded(end.At) == Ground.Rounded(node.Position)
        || (ground.Gap(end.At, node.Position) is var gap && gap <= ground.Tolerance
            && (gap <= ground.Gap(end.Far, node.Position) || end.At.Equals(end.Far)));

    private Node? Nearest(IList<Node> points, End end)
    {
        if (points is [var only])
        {
            return Reaches(end, only) ? only : null;
        }

        var near = points.Where(node => Reaches(end, node)).OrderBy(node => ground.Gap(end.At, node.Position))
            .ThenBy(node => node.Id, StringComparer.Ordinal).Take(2).ToList();
        if (near is [var one, var other] && Ground.Rounded(one.Position) == Ground.Rounded(other.Position))
        {
            throw end.Origin.Bad($"the line ends at both {one.Id.Quoted()} and {other.Id.Quoted()}; "
                + "remove one of them, or name the line's ends in \"from\" and \"to\"");
        }

        return near.FirstOrDefault();
    }

    private void Attach(End end, Node? node)
    {
        end.Id = node?.Id;
        if (node is not null && Ground.Rounded(node.Position) != Ground.Rounded(end.At))
        {
            _gaps.Add(ground.Gap(end.At, node.Position));
        }
    }

    /// <param name="Far">The line's other end.</param>
    private sealed record End(Column Column, int Row, Position At, Position Far, Origin Origin)
    {
        public string? Id { get; set; }
    }
}

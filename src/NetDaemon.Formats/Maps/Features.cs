using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Maps;

/// <summary>
/// One thing on a map, in whatever format. With no shape at all, it is a node or link without a place.
/// </summary>
/// <param name="AddValues">Puts its properties into a row of a table.</param>
internal sealed record Feature(int Line, Action<Table, int> AddValues)
{
    /// <summary>The format's own id for it, apart from its properties.</summary>
    public string? Id { get; init; }

    /// <summary>Whether its properties name the nodes that it links.</summary>
    public bool HasEnds { get; init; }

    /// <summary>Null for a point whose coordinates are missing.</summary>
    public List<Position?> Points { get; } = [];

    public List<Position[]> Lines { get; } = [];

    public bool HasOtherShape { get; set; }

    public static bool NamesAnEnd(string property) => FieldNames.Plain(property) is "to" or "target";
}

/// <summary>A map layer. Its points become rows of sites, and its lines rows of links.</summary>
internal sealed class Features(string file, Notation notation = Notation.Program)
{
    private readonly Table _nodes = new(file, notation) { IsMap = true };
    private readonly Table _links = new(file, notation) { IsMap = true };
    private readonly List<string?> _nodeIds = [];
    private readonly List<Position[]> _courses = [];
    private readonly List<int> _skipped = [];

    public void Add(Feature feature)
    {
        if (feature is { Points: [], Lines: [] })
        {
            AddWithoutPlace(feature);
        }

        feature.Points.ForEach(point => AddNode(feature, point));
        CoursesOf(feature).ForEach(course => AddLink(feature, course));
    }

    public void AddTo(Layers layers)
    {
        if (_skipped.Count > 0)
        {
            layers.Draft.Warn(new Origin(file, _skipped[0]),
                $"skipped {_skipped.Count.Counted("feature")} of another shape than a point or a line");
        }

        if (_nodes.RowCount > 0)
        {
            NameNodes(layers.Draft);
            layers.Sites.Add(_nodes);
        }

        if (_links.RowCount > 0)
        {
            layers.Links.Add(new LinkLayer(_links) { Courses = _courses });
        }
    }

    /// <summary>
    /// Each part is a line of its own, unless the ends are named or the antimeridian alone parts them.
    /// </summary>
    private static List<Position[]> CoursesOf(Feature feature)
    {
        if (feature.Lines.Count < 2)
        {
            return feature.Lines;
        }

        List<List<Position>> courses = [];
        foreach (var part in feature.Lines)
        {
            if (courses is not [.., [.., var last]]
                || !(feature.HasEnds || (Math.Abs(last.X) == 180 && part[0].X == -last.X && part[0].Y == last.Y)))
            {
                courses.Add([]);
            }

            courses[^1].AddRange(part);
        }

        return courses.ConvertAll(course => course.ToArray());
    }

    private void AddWithoutPlace(Feature feature)
    {
        if (feature.HasOtherShape)
        {
            _skipped.Add(feature.Line);
        }
        else if (feature.HasEnds)
        {
            AddLink(feature, []);
        }
        else
        {
            AddNode(feature, null);
        }
    }

    private void AddNode(Feature feature, Position? position)
    {
        var row = _nodes.AddRow(feature.Line);
        feature.AddValues(_nodes, row);
        _nodeIds.Add(feature.Id);
        _nodes[Field.X].Add(row, feature.Line, position is null ? null : Numbers.Show(position.X), isNumber: true);
        _nodes[Field.Y].Add(row, feature.Line, position is null ? null : Numbers.Show(position.Y), isNumber: true);
    }

    private void AddLink(Feature feature, Position[] course)
    {
        var row = _links.AddRow(feature.Line);
        feature.AddValues(_links, row);
        _links["id"].AddOnce(row, feature.Line, feature.Id);
        _courses.Add(course);
    }

    /// <summary>By a property "id", else by the features' own ids, else by a property such as "name".</summary>
    private void NameNodes(NetworkDraft draft)
    {
        // The geometry says where a node is, whatever its properties do.
        _ = (_nodes[Field.Lon], _nodes[Field.Lat]);
        var named =
            new ColumnChoice(_nodes, [Field.Id], draft)[Field.Id] is { Cells.Count: > 0 } column ? column : null;
        if (_nodeIds.Exists(id => id is not null)
            && (named is null || (!draft.Mapped.Contains(Field.Id) && FieldNames.Plain(named.Name) != "id")))
        {
            foreach (var (row, id) in _nodeIds.Index())
            {
                _nodes[Field.Id].Add(row, 0, id);
            }
        }
    }
}

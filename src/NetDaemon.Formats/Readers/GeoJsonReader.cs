using System.Globalization;
using System.Text.Json;
using NetDaemon.Algorithms.Spatial;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Readers;

/// <summary>
/// GeoJSON. A point is a node. A line is a link: between the nodes that its properties name, or else between the points
/// at its ends. Unless it has a cost, it costs its length.
/// </summary>
internal sealed class GeoJsonReader(InputFile file, NetworkDraft draft)
{
    private readonly Table _nodes = new(file.Name);
    private readonly Table _links = new(file.Name);
    private readonly List<string?> _featureIds = [];
    private readonly List<Position[]> _courses = [];
    private readonly List<int> _skipped = [];

    public static void Read(InputFile file, NetworkDraft draft) => new GeoJsonReader(file, draft).ReadAll();

    private void ReadAll()
    {
        file.Json.ForEach("features", AddFeature);
        if (!file.Json.Has("features"))
        {
            AddFeature(file.Json.Whole, 1);
        }

        if (_skipped.Count > 0)
        {
            draft.Warn(file.At(_skipped[0]),
                $"skipped {_skipped.Count.Counted("feature")} of another shape than a point or a line");
        }

        // Before RFC 7946 a file could name a projection, and GIS tools still write one.
        var system = JsonRows.TextOf((file.Json.Member("crs") ?? default).Get("properties").Get("name")) ?? "CRS84";
        var inDegrees = ((string[])["CRS84", ":4326", ":4258", ":4269"])
            .Any(name => system.EndsWith(name, StringComparison.Ordinal));
        draft.Coordinates = inDegrees ? Coordinates.Degrees : Coordinates.Plane;
        NameNodes();
        SiteRows.Read(_nodes, draft);
        GeoJsonEnds.Find(_links, _courses, draft);
        LinkRows.Read(_links, draft);
        LinkRules.DropRepeatedIds(draft);
        if (_nodes.RowCount == 0)
        {
            draft.AddEndsAsNodes();
        }

        MeasureCourses(new Metric(draft.Options.Geometry is { } geometry ? geometry == Geometry.Sphere : inDegrees));
    }

    private void AddFeature(JsonElement feature, int line)
    {
        var (geometry, properties) = (feature.Get("geometry"), feature.Get("properties"));
        var (coordinates, at) = (geometry.Get("coordinates"), file.At(line));
        var hasEnds = Members(properties).Any(member => FieldNames.Plain(member.Name) is "to" or "target");
        switch (JsonRows.TextOf(geometry.Get("type")))
        {
            case "Point":
                AddNode(feature, line, PositionOf(coordinates, at));
                break;
            case "MultiPoint":
                Array.ForEach(Items(coordinates, 1, at), point => AddNode(feature, line, PositionOf(point, at)));
                break;
            case "LineString":
                AddLink(feature, line, CourseOf(coordinates, at));
                break;
            case "MultiLineString":
                var parts = Array.ConvertAll(Items(coordinates, 1, at), part => CourseOf(part, at));
                Array.ForEach(
                    hasEnds ? [[.. parts.SelectMany(part => part)]] : parts, course => AddLink(feature, line, course));
                break;
            case null when hasEnds:
                AddLink(feature, line, []);
                break;
            case null:
                AddNode(feature, line, null);
                break;
            case "Polygon" or "MultiPolygon" or "GeometryCollection":
                _skipped.Add(line);
                break;
            case var other:
                throw at.Bad($"{other.Quoted()} is not a type of geometry");
        }
    }

    private void AddNode(JsonElement feature, int line, Position? position)
    {
        var row = AddRow(_nodes, feature, line);
        _featureIds.Add(JsonRows.TextOf(feature.Get("id")));
        _nodes[Field.X].Add(row, line, position is null ? null : Numbers.Show(position.X));
        _nodes[Field.Y].Add(row, line, position is null ? null : Numbers.Show(position.Y));
    }

    private void AddLink(JsonElement feature, int line, Position[] course)
    {
        var hasOwnId = JsonRows.TextOf(feature.Get("properties").Get("id")) is not null;
        _links["id"].Add(AddRow(_links, feature, line), line, hasOwnId ? null : JsonRows.TextOf(feature.Get("id")));
        _courses.Add(course);
    }

    /// <summary>
    /// By a property "id", else by the features' own ids, else by a property such as "name", else by number.
    /// </summary>
    private void NameNodes()
    {
        // The geometry says where a node is, whatever its properties do.
        _ = (_nodes[Field.Lon], _nodes[Field.Lat]);
        var named =
            new ColumnChoice(_nodes, [Field.Id], draft)[Field.Id] is { Cells.Count: > 0 } column ? column : null;
        var haveIds = _featureIds.Exists(id => id is not null);
        if (named is null || (haveIds && !draft.Mapped.Contains(Field.Id) && FieldNames.Plain(named.Name) != "id"))
        {
            foreach (var (row, id) in _featureIds.Index())
            {
                _nodes[Field.Id].Add(row, 0, haveIds ? id : (row + 1).ToString(CultureInfo.InvariantCulture));
            }
        }
    }

    private void MeasureCourses(Metric metric)
    {
        var measured = draft.Links.Zip(_courses).Where(link => link.First.Cost is null && link.Second.Length > 0)
            .ToList();
        foreach (var (link, course) in measured)
        {
            var points = Array.ConvertAll(course, position => metric.Embed(position.X, position.Y));
            link.Cost = points.Zip(points.Skip(1), (from, to) => metric.Distance(from, to)).Sum();
        }

        if (measured.Count > 0)
        {
            var unit = metric.IsSphere ? " in km" : "";
            draft.Notes.Add($"No cost for {measured.Count.Counted("link")}: the line's length{unit} stands in.");
        }
    }

    private static int AddRow(Table table, JsonElement feature, int line)
    {
        var row = table.AddRow(line);
        Array.ForEach(Members(feature.Get("properties")), member => JsonRows.Add(table, row, line, member));
        return row;
    }

    private static JsonProperty[] Members(JsonElement value) =>
        value.ValueKind == JsonValueKind.Object ? [.. value.EnumerateObject()] : [];

    private static Position[] CourseOf(JsonElement line, Origin at) =>
        Array.ConvertAll(Items(line, 2, at), point => PositionOf(point, at));

    private static Position PositionOf(JsonElement point, Origin at)
    {
        var numbers = Array.ConvertAll(
            Items(point, 2, at)[..2], number => at.Number("a coordinate", JsonRows.TextOf(number) ?? "null"));
        return new Position { X = numbers[0], Y = numbers[1] };
    }

    private static JsonElement[] Items(JsonElement list, int least, Origin at) =>
        list.ValueKind == JsonValueKind.Array && list.GetArrayLength() >= least
            ? [.. list.EnumerateArray()]
            : throw at.Bad(
                $"the coordinates {(JsonRows.TextOf(list) ?? "null").Quoted()} are not a list of {least} or more");
}

using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using NetDaemon.V1;

namespace NetDaemon.Formats.Writers;

/// <summary>GeoJSON: a point for each node, and a line for each link. What has no position has no geometry.</summary>
internal static class GeoJsonWriter
{
    private static readonly JsonSerializerOptions Readable =
        new() { Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) };

    public static void Write(NetworkView view, TextWriter writer)
    {
        var graph = new AttributedGraph(view);
        var positions = graph.Nodes.ToDictionary(node => node.Id, node => node.Position);
        var points = graph.Nodes.Select(node => Feature(
            node.Position is { } at ? ("Point", Pair(view.IsOnSphere ? Antimeridian.Wrapped(at) : at)) : null,
            [new("id", node.Id), .. graph.Of(node, withPosition: false)]));
        var lines = graph.Links.Select(link => Feature(
            (positions[link.A], positions[link.B]) is ({ } a, { } b)
                ? LineOf(view.IsOnSphere ? Antimeridian.Cut(a, b) : [[a, b]])
                : null,
            [new("from", link.A), new("to", link.B), .. graph.Of(link)]));

        // Without a system of its own, a plane's coordinates would be taken for degrees.
        const string Plane = """ "crs": {"type": "name", "properties": {"name": "LOCAL_CS[\"plane\"]"}},""";
        writer.Write($$"""{"type": "FeatureCollection",{{(view.IsOnSphere ? "" : Plane)}} "features": [""");
        foreach (var (index, feature) in points.Concat(lines).Index())
        {
            writer.Write($"{(index > 0 ? "," : "")}\n{feature.ToJsonString(Readable)}");
        }

        writer.Write("\n]}\n");
    }

    private static JsonArray Pair(Position position) => [position.X, position.Y];

    private static JsonArray Pairs(Position[] part) => [.. part.Select(Pair)];

    private static (string, JsonArray) LineOf(Position[][] parts) =>
        parts is [var only] ? ("LineString", Pairs(only)) : ("MultiLineString", [.. parts.Select(Pairs)]);

    private static JsonObject Feature((string Type, JsonArray Coordinates)? shape, Property[] properties) => new()
    {
        ["type"] = "Feature",
        ["geometry"] = shape is var (type, at) ? new JsonObject { ["type"] = type, ["coordinates"] = at } : null,
        ["properties"] = new JsonObject(properties.Select(one => KeyValuePair.Create(one.Name, ValueOf(one)))),
    };

    private static JsonNode? ValueOf(Property property) => property.Value switch
    {
        double number => number,
        bool flag => flag,
        _ => property.Text,
    };
}

using System.Text.Json;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Maps;
using NetDaemon.V1;

namespace NetDaemon.Formats.Readers;

/// <summary>GeoJSON, as one layer of a map.</summary>
internal static class GeoJsonReader
{
    public static void Read(InputFile file, Layers layers)
    {
        var features = new Features(file.Name);
        void Add(JsonElement feature, int line) =>
            features.Add(FeatureOf(feature, file.At(line), layers.Draft.Options));
        file.Json.ForEach("features", Add);
        if (!file.Json.Has("features"))
        {
            Add(file.Json.Whole, 1);
        }

        // Before RFC 7946 a file could name its system, and GIS tools still write one.
        var system = (file.Json.Member("crs") ?? default).Get("properties");
        var name = JsonRows.TextOf(system.Get("name")) ?? JsonRows.TextOf(system.Get("code"))
            ?? JsonRows.TextOf(system.Get("href"));
        layers.Declare(name is null ? CoordinateSystem.Degrees : CoordinateSystem.Named(name), file.At(0));
        features.AddTo(layers);
    }

    private static Feature FeatureOf(JsonElement json, Origin at, ReadOptions options)
    {
        var (geometry, properties) = (json.Get("geometry"), json.Get("properties").Members());
        var coordinates = geometry.Get("coordinates");
        var type = JsonRows.TextOf(geometry.Get("type"));
        Field[] keys = type is "Point" or "MultiPoint" ? [Field.Id] : [Field.From, Field.To, Field.LinkId];
        var feature = new Feature(at.Line, (table, row) => Array.ForEach(properties, member => JsonRows.Add(
            table, row, at.Line, member,
            isKey: member.Value.ValueKind == JsonValueKind.Object
                && keys.Any(field => FieldNames.Gives(field, member.Name, options)))))
        {
            Id = JsonRows.IdOf(json.Get("id")),
            HasEnds = properties.Any(member => Feature.NamesAnEnd(member.Name)
                || (member.Name == "end" && member.Value.ValueKind == JsonValueKind.Object)),
        };
        switch (type)
        {
            case "Point" or "MultiPoint":
                feature.Points.AddRange(Parts().Select(point => PositionOf(point, at)));
                break;
            case "LineString" or "MultiLineString":
                feature.Lines.AddRange(Parts().Select(line => Array.ConvertAll(Items(line, 2, at),
                    point => PositionOf(point, at) ?? throw at.Bad("a vertex of the line has no coordinates"))));
                break;
            case "Polygon" or "MultiPolygon" or "GeometryCollection":
                feature.HasOtherShape = true;
                break;
            case not null:
                throw at.Bad($"{type.Quoted()} is not a type of geometry");
        }

        return feature;

        JsonElement[] Parts() =>
            type.StartsWith("Multi", StringComparison.Ordinal) ? Items(coordinates, 1, at) : [coordinates];
    }

    /// <summary>GIS tools write an empty point as an empty list.</summary>
    private static Position? PositionOf(JsonElement point, Origin at) =>
        (point.ValueKind != JsonValueKind.Array || point.GetArrayLength() > 0) && Items(point, 2, at) is var pair
        && (NumberOf("x", pair[0], at), NumberOf("y", pair[1], at)) is ({ } x, { } y)
            ? new Position { X = x, Y = y }
            : null;

    private static double? NumberOf(string axis, JsonElement value, Origin at) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && double.IsFinite(number)
            ? number
            : at.NumberOrMissing(axis, JsonRows.TextOf(value) ?? "NaN");

    private static JsonElement[] Items(JsonElement list, int least, Origin at) =>
        list.ValueKind == JsonValueKind.Array && list.GetArrayLength() >= least
            ? [.. list.EnumerateArray()]
            : throw at.Bad(
                $"the coordinates {(JsonRows.TextOf(list) ?? "null").Quoted()} are not a list of {least} or more");
}

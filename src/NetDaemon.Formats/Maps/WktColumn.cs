using System.Text.RegularExpressions;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;
using Position = NetDaemon.V1.Position;

namespace NetDaemon.Formats.Maps;

/// <summary>A table with shapes in well-known text, as QGIS and PostGIS save it, is a map layer.</summary>
internal static partial class WktColumn
{
    private const int Deepest = 20;

    public static bool IsShape(string text) => Shape().IsMatch(text);

    /// <summary>Null where there is none, or where other columns say all that the shapes would.</summary>
    public static Column? Find(Table table, NetworkDraft draft)
    {
        var candidates = draft.Options.Columns.ContainsKey(Field.Wkt) ? [] : table.Columns;
        if (candidates.Prepend(new ColumnChoice(table, [Field.Wkt], draft)[Field.Wkt])
            .FirstOrDefault(column => column is { Cells: [var cell, ..] } && IsShape(cell.Text))
            is not { Cells: [var first, ..] } shapes)
        {
            return null;
        }

        bool Has(Field field) => table.Columns.Any(column => FieldNames.Gives(field, column.Name, draft.Options));
        var isSaid = Shape().Match(first.Text).Groups["line"].Success
            ? Has(Field.From) && Has(Field.To) && Has(Field.Cost)
            : (Has(Field.X) && Has(Field.Y)) || (Has(Field.Lon) && Has(Field.Lat));
        return isSaid && !draft.Mapped.Contains(Field.Wkt) ? null : shapes;
    }

    public static void Read(Table table, Column shapes, Layers layers)
    {
        var (features, reader) = (new Features(table.Header.File, table.Notation), new WKTReader());
        var values = table.Columns.Where(column => column != shapes)
            .SelectMany(column => column.Cells.Select(cell => (column.Name, Cell: cell))).ToLookup(one => one.Cell.Row);
        var shapeOf = shapes.Cells.Where(cell => !Spelling.MeansUnknown(cell.Text)).ToDictionary(cell => cell.Row);
        layers.Declare(new(null, Drafts.Coordinates.LikelyDegrees), table.Header);
        foreach (var row in Enumerable.Range(0, table.RowCount))
        {
            var at = table.OriginOf(row);
            var feature = new Feature(at.Line, (target, index) => values[row].ToList()
                .ForEach(one => target[one.Name].Add(index, at.Line, one.Cell.Text, one.Cell.IsNumber)))
            {
                HasEnds = values[row].Any(one => Feature.NamesAnEnd(one.Name)),
            };
            if (shapeOf.TryGetValue(row, out var cell))
            {
                var shape = Parse(reader, cell.Text, at);
                AddShape(feature, shape, at);
                if (shape.SRID > 0)
                {
                    layers.Declare(CoordinateSystem.Named($"EPSG:{shape.SRID}"), at);
                }
            }

            features.Add(feature);
        }

        features.AddTo(layers);
    }

    private static Geometry Parse(WKTReader reader, string text, Origin at)
    {
        var depth = 0;
        if (text.Any(letter => (depth += letter == '(' ? 1 : letter == ')' ? -1 : 0) > Deepest))
        {
            throw at.Bad($"the shape is nested more than {Deepest} deep");
        }

        try
        {
            return reader.Read(text) ?? throw new ParseException("There is no shape.");
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The library throws whatever its tokenizer and its shapes do.
            throw at.Bad($"{text.Quoted()} is not well-known text; write it like POINT (7.85 55.5) "
                + "or LINESTRING (7.85 55.5, 7.9 55.6)");
        }
    }

    private static void AddShape(Feature feature, Geometry shape, Origin at)
    {
        switch (shape)
        {
            case Point point:
                feature.Points.Add(point.IsEmpty ? null : PositionOf(point.Coordinate));
                break;
            case LineString { IsEmpty: false } line:
                feature.Lines.Add(Array.ConvertAll(
                    line.Coordinates,
                        one => PositionOf(one) ?? throw at.Bad("a vertex of the line has no coordinates")));
                break;
            case GeometryCollection parts:
                Array.ForEach(parts.Geometries, part => AddShape(feature, part, at));
                feature.HasOtherShape = true;
                break;
            default:
                feature.HasOtherShape = true;
                break;
        }
    }

    private static Position? PositionOf(Coordinate at) => at.IsValid ? new Position { X = at.X, Y = at.Y } : null;

    [GeneratedRegex(
        @"\A(SRID=\d+;\s*)?(MULTI)?(POINT|(?<line>LINESTRING)|POLYGON|GEOMETRYCOLLECTION)\s*(Z?M?\s*\(|EMPTY)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Shape();
}

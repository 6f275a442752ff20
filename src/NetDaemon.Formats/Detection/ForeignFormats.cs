using System.Text;
using System.Text.RegularExpressions;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Detection;

/// <summary>Formats that are recognised and not read. Each is refused by its name, with a way round.</summary>
internal static class ForeignFormats
{
    private const string ToGeoJson = "convert it to GeoJSON, as QGIS and ogr2ogr do";
    private const string ToGraphMl = "convert it to GraphML, as Gephi and NetworkX do";
    private const string ToTable = "save its sites or links as CSV";
    private const string Unpack = "unpack it, or pack it with gzip";

    private static readonly (string Start, Foreign Format)[] ByBytes =
    [
        ("\0\0'\n", new("a shapefile", ToGeoJson)),
        ("SQLite format 3\0", new("a GeoPackage or another SQLite database", ToGeoJson)),
        ("fgb\x03", new("FlatGeobuf", ToGeoJson)),
        ("PAR1\x15", new("Parquet", ToTable)),
        ("\u0089HDF", new("HDF5 or NetCDF", ToTable)),
        ("%PDF-", new("a PDF document", ToTable)),
        ("BZh91AY", new("packed with bzip2", Unpack)),
        ("\u00fd7zXZ", new("packed with xz", Unpack)),
        ("(\u00b5/\u00fd", new("packed with zstd", Unpack)),
        ("7z\u00bc\u00af", new("a 7-Zip archive", Unpack)),
        ("version https://git-lfs", new("a pointer of Git LFS", "fetch the file itself with git lfs pull")),
    ];

    private static readonly (string Pattern, Foreign Format)[] ByText =
    [
        (@"\A(//.*\n|(?s:/\*.*?\*/)\s*)*(strict\s+)?(di)?graph(\s+(""[^""]*""|[\w.]+))?\s*\{[^']",
            new("Graphviz DOT", "convert it to GML with gv2gml")),
        (@"\A(%.*\n)*(\*network.*\n)?\*vertices\s", new("Pajek", ToGraphMl)),
        (@"\A(c(\s.*)?\n)*p\s+[a-z]+\s+\d+\s+\d+", new("DIMACS", "keep only each link's ends and cost, one to a line")),
        (@"\ALEDA\.GRAPH", new("LEDA", ToGraphMl)),
        (@"\A(999\n.*\n)*0\nSECTION\n", new("DXF", ToGeoJson)),
        (@"\A(%.*\n)*function\s+mpc\s*=", new("a MATPOWER case", ToTable)),
    ];

    private static readonly Dictionary<string, Foreign> ByXmlRoot = new()
    {
        ["gexf"] = new("GEXF", ToGraphMl),
        ["gpx"] = new("GPX", ToGeoJson),
        ["osm"] = new("OpenStreetMap XML", ToGeoJson),
        ["FeatureCollection"] = new("the Geography Markup Language", ToGeoJson),
        ["mxfile"] = new("a draw.io drawing", ToTable),
        ["svg"] = new("an SVG picture", ToTable),
        ["html"] = new("a web page", "download the raw file instead"),
    };

    /// <summary>Before any reader is asked, since some would take such a file for theirs.</summary>
    public static void RefuseBySignature(InputFile file)
    {
        if (Find(file) is var (name, cure))
        {
            throw file.Bad(0, $"this is {name}, which is not read; {cure}");
        }
    }

    /// <summary>For a file of which no reader is certain.</summary>
    public static void RefuseBySyntax(InputFile file)
    {
        if (Signs.IsXml(file) && XmlInput.RootOf(file) is var (root, line))
        {
            throw file.Bad(line, $"XML with the root {root.Quoted()} is not GraphML, SNDlib or KML; {ToGraphMl}");
        }

        if (Signs.IsYaml(file) && file.Start.Split('\n').Skip(1).Take(5).Any(line => line.Contains(':')))
        {
            throw file.Bad(0, $"this is YAML, but neither a wind farm's layout nor containerlab's; {ToTable}");
        }
    }

    private static Foreign? Find(InputFile file)
    {
        var head = Encoding.Latin1.GetString(file.Bytes.AsSpan(0, Math.Min(file.Bytes.Length, 300)));
        return Array.Find(ByBytes, one => head.StartsWith(one.Start, StringComparison.Ordinal)).Format
            ?? (head.AsSpan(Math.Min(head.Length, 257)).StartsWith("ustar") ? new("a tar archive", "unpack it")
                : file.IsArchive ? OfArchive(Archive.NamesIn(file))
                : head.AsSpan().TrimStart().StartsWith("<!DOCTYPE html", StringComparison.OrdinalIgnoreCase)
                    ? ByXmlRoot["html"]
                : Signs.RootOf(file) is { } root ? ByXmlRoot.GetValueOrDefault(root)
                : Signs.IsJson(file) ? OfJson(file)
                : Array.Find(ByText, one => Regex.IsMatch(
                    file.Start[..Math.Min(file.Start.Length, 5_000)], one.Pattern, RegexOptions.IgnoreCase)).Format);
    }

    private static Foreign? OfArchive(List<string> names) =>
        names.Count == 0
        || names.Exists(name => Archive.IsKml(name) || name.StartsWith("xl/", StringComparison.Ordinal))
            ? null
        : names.Contains("content.xml") ? new("an OpenDocument file", "save it as .xlsx or CSV")
        : names.Exists(name => name.EndsWith(".shp", StringComparison.OrdinalIgnoreCase))
            ? new("a zipped shapefile", ToGeoJson)
        : new($"a zip archive of {names.Listed()}", Unpack);

    private static Foreign? OfJson(InputFile file) =>
        Signs.Has(file, "nodes") ? null
        : Signs.TypeOf(file) == "Topology" ? new("TopoJSON", ToGeoJson)
        : Signs.TypeOf(file) == "NetworkCollection" ? new("a NetJSON collection", "load one of its graphs at a time")
        : Signs.Has(file, "geometryType") && Signs.TypeOf(file) is null ? new("Esri JSON", ToGeoJson)
        : Signs.Has(file, "elements") ? new("JSON of Cytoscape or Overpass", "export it as GraphML or GeoJSON")
        : Signs.Has(file, "networks") ? new("a package of the Open Fibre Data Standard", "load its GeoJSON form")
        : null;

    private sealed record Foreign(string Name, string Cure);
}

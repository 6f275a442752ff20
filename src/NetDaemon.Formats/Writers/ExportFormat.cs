using System.Text;

namespace NetDaemon.Formats.Writers;

/// <summary>A format that can be written, in UTF-8.</summary>
/// <param name="Name">As --format spells it, and as a file of this format ends.</param>
internal sealed record ExportFormat(string Name, Action<NetworkView, TextWriter> Writer)
{
    public static readonly ExportFormat Json = new("json", OwnJson.Write);
    public static readonly ExportFormat GraphMl = new("graphml", GraphMlWriter.Write);
    public static readonly ExportFormat GeoJson = new("geojson", GeoJsonWriter.Write);
    public static readonly ExportFormat Kml = new("kml", KmlWriter.Write);
    public static readonly ExportFormat Csv = new("csv", CsvTables.Write);
    public static readonly ExportFormat SitesCsv = new("sites.csv", CsvTables.WriteSites);
    public static readonly ExportFormat LinksCsv = new("links.csv", CsvTables.WriteLinks);
    public static readonly ExportFormat Dot = new("dot", DotWriter.Write);
    public static readonly ExportFormat Svg = new("svg", SvgWriter.Write);

    /// <summary>Only for a view with cables, so no ending names it.</summary>
    public static readonly ExportFormat CableTotals = new("totals", CsvTables.WriteTotals);

    public static readonly ExportFormat[] All = [Json, GraphMl, GeoJson, Kml, Csv, SitesCsv, LinksCsv, Dot, Svg];

    /// <summary>By the longest ending that fits: "net.sites.csv" and "sites.csv" are tables of sites.</summary>
    public static ExportFormat? OfFile(string path) => All
        .Where(format => $".{Path.GetFileName(path)}".EndsWith($".{format.Name}", StringComparison.OrdinalIgnoreCase))
        .MaxBy(format => format.Name.Length);

    public void Write(NetworkView view, Stream stream)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(), 1 << 16, leaveOpen: true) { NewLine = "\n" };
        Writer(view, writer);
    }
}

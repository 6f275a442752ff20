using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Readers;
using NetDaemon.Formats.Tables;

namespace NetDaemon.Formats;

/// <summary>The formats that can be read.</summary>
internal static class FileFormats
{
    public static readonly FileFormat Table = new("table", "table", TableReader.Read) { IsGraphFile = false };
    public static readonly FileFormat Gml = Single("gml", "GML", GmlReader.Read);
    public static readonly FileFormat GraphMl = Single("graphml", "GraphML", GraphMlReader.Read);
    public static readonly FileFormat NodeLink = Single("node-link", "node-link JSON", NodeLinkReader.Read);
    public static readonly FileFormat GeoJson =
        Single("geojson", "GeoJSON", GeoJsonReader.Read) with { IsGraphFile = false };
    public static readonly FileFormat Own = Single("netd", "NetDaemon JSON", OwnJsonReader.Read);
    public static readonly FileFormat Sndlib = Single("sndlib", "SNDlib", SndlibReader.Read);
    public static readonly FileFormat Rocketfuel = new("rocketfuel", "Rocketfuel", RocketfuelReader.Read);
    public static readonly FileFormat Repetita = Single("repetita", "REPETITA", RepetitaReader.Read);
    public static readonly FileFormat Edges = Single("edges", "edge list", EdgeListReader.Read);
    public static readonly FileFormat Tsplib = Single("tsplib", "TSPLIB", TsplibReader.Read);
    public static readonly FileFormat Capmst = Single("capmst", "OR-Library capmst", CapmstReader.Read);
    public static readonly FileFormat SteinLib = Single("steinlib", "SteinLib", SteinLibReader.Read);

    /// <summary>Every format by its name, and by the other names that people know it under.</summary>
    public static readonly IReadOnlyDictionary<string, FileFormat> ByName =
        new[]
        {
            Table, Gml, GraphMl, NodeLink, GeoJson, Own, Sndlib, Rocketfuel, Repetita, Edges, Tsplib, Capmst, SteinLib,
        }
            .Select(format => (format.Name, format))
            .Concat([("csv", Table), ("tsv", Table), ("xlsx", Table), ("cvrplib", Tsplib), ("pace", SteinLib)])
            .ToDictionary();

    private static FileFormat Single(string name, string title, Action<InputFile, NetworkDraft> read) =>
        new(name, title, (files, draft) => read(
            files.Count == 1
                ? files[0]
                : throw files[1].Bad(0, $"{files[0].Name} ({title}) is a whole network; load one at a time"),
            draft));
}

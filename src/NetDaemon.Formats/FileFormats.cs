using NetDaemon.Formats.Detection;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Maps;
using NetDaemon.Formats.Readers;
using NetDaemon.Formats.Tables;

namespace NetDaemon.Formats;

/// <summary>The formats that can be read.</summary>
internal static class FileFormats
{
    public static readonly FileFormat Table =
        new LayerFormat("table", "table", TableReader.Recognise, TableReader.Read);

    public static readonly FileFormat Matrix =
        new LayerFormat("matrix", "distance matrix", DistanceMatrix.Recognise, DistanceMatrix.Read);

    public static readonly FileFormat Points = new LayerFormat(
        "points",
        "list of coordinates",
        (file, options) => BareColumns.Judge(file, options).Points,
        PointListReader.Read);

    public static readonly FileFormat Edges = Single("edges", "edge list", _ => false, EdgeListReader.Read) with
    {
        Recognise = (file, options) => BareColumns.Judge(file, options).Edges,
    };

    public static readonly FileFormat Rocketfuel =
        new("rocketfuel", "Rocketfuel", By(RocketfuelReader.Recognises)) { ReadWhole = RocketfuelReader.Read };

    public static readonly FileFormat GeoJson = Layer("geojson", "GeoJSON", Signs.OfGeoJson, GeoJsonReader.Read);
    public static readonly FileFormat Kml = Layer("kml", "KML", Signs.OfKml, KmlReader.Read);
    public static readonly FileFormat WindIo =
        Layer("windio", "windIO", Signs.OfWindIo, WindIoReader.Read) with { HasInstances = true };
    public static readonly FileFormat OptiWindNet =
        Layer("optiwindnet", "OptiWindNet", Signs.OfOptiWindNet, OptiWindNetReader.Read);

    public static readonly FileFormat Gml = Single("gml", "GML", Signs.OfGml, GmlReader.Read);
    public static readonly FileFormat GraphMl = Single("graphml", "GraphML", Signs.OfGraphMl, GraphMlReader.Read);
    public static readonly FileFormat NodeLink =
        Single("node-link", "node-link JSON", Signs.OfNodeLink, NodeLinkReader.Read);
    public static readonly FileFormat Own = Single("netd", "NetDaemon JSON", Signs.OfOwnJson, OwnJsonReader.Read);
    public static readonly FileFormat Containerlab =
        Single("containerlab", "containerlab", Signs.OfContainerlab, ContainerlabReader.Read);
    public static readonly FileFormat Frr =
        Single("frr", "FRR", file => Signs.Has(file, FrrReader.Member), FrrReader.Read);
    public static readonly FileFormat Sndlib = Single("sndlib", "SNDlib", Signs.OfSndlib, SndlibReader.Read);
    public static readonly FileFormat Repetita = Single("repetita", "REPETITA", Signs.OfRepetita, RepetitaReader.Read);
    public static readonly FileFormat Tsplib = Single("tsplib", "TSPLIB", Signs.OfTsplib, TsplibReader.Read);
    public static readonly FileFormat Capmst =
        Single("capmst", "OR-Library capmst", Signs.OfCapmst, CapmstReader.Read) with { HasInstances = true };
    public static readonly FileFormat SteinLib = Single("steinlib", "SteinLib", Signs.OfSteinLib, SteinLibReader.Read);
    public static readonly FileFormat MatrixMarket =
        Single("mtx", "Matrix Market", Signs.OfMatrixMarket, MatrixMarketReader.Read);

    /// <summary>The plainer a format's signs, the earlier it stands, and the first that is certain wins.</summary>
    public static readonly FileFormat[] All =
    [
        Kml, GraphMl, Sndlib, GeoJson, Own, Frr, Containerlab, WindIo, OptiWindNet, NodeLink, SteinLib, MatrixMarket,
        Repetita, Gml, Table, Tsplib, Capmst, Rocketfuel, Matrix, Edges, Points,
    ];

    /// <summary>Every format by its name, and by the other names that people know it under.</summary>
    public static readonly IReadOnlyDictionary<string, FileFormat> ByName = All
        .Select(format => (Name: format.Name, format))
        .Concat([("csv", Table), ("tsv", Table), ("xlsx", Table), ("cvrplib", Tsplib), ("pace", SteinLib)])
        .Append(("kmz", Kml))
        .OrderBy(named => named.Item1, StringComparer.Ordinal)
        .ToDictionary();

    private static Func<InputFile, ReadOptions, Sureness> By(Func<InputFile, bool> sign) =>
        (file, _) => sign(file) ? Sureness.Certain : Sureness.No;

    private static LayerFormat Layer(
        string name, string title, Func<InputFile, bool> sign, Action<InputFile, Layers> read) =>
        new(name, title, By(sign), read);

    private static FileFormat Single(
        string name, string title, Func<InputFile, bool> sign, Action<InputFile, NetworkDraft> read) =>
        new(name, title, By(sign))
        {
            ReadWhole = (files, draft) => read(
                files.Count == 1
                    ? files[0]
                    : throw files[1].Bad(0, $"{files[0].Name} ({title}) is a whole network; load one at a time"),
                draft),
        };
}

using System.Text.RegularExpressions;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Readers;
using NetDaemon.Formats.Tables;

namespace NetDaemon.Formats;

/// <summary>Tells a format from the content. Only Rocketfuel, which is an edge list, goes by the file's name.</summary>
internal static partial class FormatDetector
{
    public static FileFormat Detect(IReadOnlyList<InputFile> files, ReadOptions options)
    {
        var formats = files.Select(file => Detect(file, options)).ToList();
        return formats.FindIndex(format => format != formats[0]) is >= 0 and var other
            ? throw files[other].Bad(
                0, $"its format is {formats[other].Title}, and that of {files[0].Name} is {formats[0].Title}")
            : formats[0];
    }

    private static FileFormat Detect(InputFile file, ReadOptions options)
    {
        if (file.IsWorkbook)
        {
            return FileFormats.Table;
        }

        var start =
            string.Join('\n', file.Lines().Select(line => line.Text).Where(line => !line.StartsWith('#')).Take(100));
        return start.Length == 0 ? throw file.Bad(1, "the file is empty")
            : Xml().IsMatch(start) ? OfXml(file)
            : Json().IsMatch(start) ? OfJson(file)
            : Sndlib().IsMatch(start) ? FileFormats.Sndlib
            : SteinLib().IsMatch(start) ? FileFormats.SteinLib
            : Repetita().IsMatch(start) ? FileFormats.Repetita
            : Gml().IsMatch(start) ? FileFormats.Gml
            : DelimitedText.FindHeader(file, options) is { Header.IsCertain: true } ? FileFormats.Table
            : Tsplib().IsMatch(start) ? FileFormats.Tsplib
            : Capmst().IsMatch(start) ? FileFormats.Capmst
            : RocketfuelReader.Recognises(file) ? FileFormats.Rocketfuel
            : EdgeListReader.Recognises(file) ? FileFormats.Edges
            : FileFormats.Table;
    }

    private static FileFormat OfXml(InputFile file) => XmlInput.RootOf(file) switch
    {
        ("graphml", _) => FileFormats.GraphMl,
        ("network", _) => FileFormats.Sndlib,
        var (name, line) => throw file.Bad(line, $"XML with the root {name.Quoted()} is neither GraphML nor SNDlib"),
    };

    private static FileFormat OfJson(InputFile file) =>
        file.Json.Has("features") || file.Json.Member("type")?.ToString() == "Feature" ? FileFormats.GeoJson
        : file.Json.Has(Writers.OwnJson.VersionMember) ? FileFormats.Own
        : FileFormats.NodeLink;

    [GeneratedRegex(@"\A<(\?xml|!|[\w:]+(\s+[\w:]+\s*=|>|\s*/>))")]
    private static partial Regex Xml();

    [GeneratedRegex(@"\A(//.*\n)*(\{\s*(""|\}|//|\z)|\[\s*[\[{])")]
    private static partial Regex Json();

    [GeneratedRegex(@"\A(\?SNDlib|(META|NODES)\s*\()")]
    private static partial Regex Sndlib();

    [GeneratedRegex(@"\A(33D32945|SECTION[ \t]+(Comments?|Graph)(\n|\z))", RegexOptions.IgnoreCase)]
    private static partial Regex SteinLib();

    [GeneratedRegex(@"\ANODES[ \t]+\d+(\n|\z)")]
    private static partial Regex Repetita();

    [GeneratedRegex(@"\A(\w+\s+(""[^""]*""|[\w.]+)\s+)*graph\s*\[", RegexOptions.IgnoreCase)]
    private static partial Regex Gml();

    [GeneratedRegex(
        @"^(DIMENSION\s*:|EDGE_WEIGHT_TYPE|NODE_COORD_SECTION)", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Tsplib();

    // A block's name on a line of its own, or a size, and then rows of numbers.
    [GeneratedRegex(@"\A(-{5,}\n)*(\S+\.(txt|dat)\n\d|\d+\n(\d+[ \t]+){3})", RegexOptions.IgnoreCase)]
    private static partial Regex Capmst();
}

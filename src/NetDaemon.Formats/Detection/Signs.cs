using System.Text.RegularExpressions;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Writers;

namespace NetDaemon.Formats.Detection;

/// <summary>What marks a file as being of a format for certain.</summary>
internal static partial class Signs
{
    public static bool IsXml(InputFile file) => Xml().IsMatch(file.Start);

    public static bool IsJson(InputFile file) => Json().IsMatch(file.Start);

    public static bool IsYaml(InputFile file) => Yaml().IsMatch(file.Start);

    public static bool OfKml(InputFile file) => file.IsArchive
        ? Archive.NamesIn(file).Exists(Archive.IsKml)
        : RootOf(file) is "kml" or "Document" or "Folder" or "Placemark";

    public static bool OfGraphMl(InputFile file) => RootOf(file) == "graphml";

    public static bool OfSndlib(InputFile file) => RootOf(file) == "network" || Sndlib().IsMatch(file.Start);

    public static bool OfGeoJson(InputFile file) => Has(file, "features") || TypeOf(file) == "Feature";

    public static bool OfOwnJson(InputFile file) => Has(file, OwnJson.VersionMember);

    /// <summary>Other JSON gets this reader's refusal, which says what it lacks.</summary>
    public static bool OfNodeLink(InputFile file) => IsJson(file);

    public static bool OfContainerlab(InputFile file) =>
        TypeOf(file) == "clab" || Has(file, "clab") || (IsYaml(file) && Containerlab().IsMatch(file.Text));

    public static bool OfWindIo(InputFile file) =>
        Has(file, "layouts") || Has(file, "wind_farm") || (IsYaml(file) && WindIo().IsMatch(file.Text));

    public static bool OfOptiWindNet(InputFile file) => IsYaml(file) && OptiWindNet().IsMatch(file.Text);

    public static bool OfSteinLib(InputFile file) => SteinLib().IsMatch(file.Start);

    public static bool OfMatrixMarket(InputFile file) =>
        MatrixMarket().IsMatch(file.Start) || (file.Start.StartsWith('%') && file.Name.Contains(".mtx"));

    public static bool OfRepetita(InputFile file) => Repetita().IsMatch(file.Start);

    public static bool OfGml(InputFile file) => Gml().IsMatch(file.Start);

    public static bool OfTsplib(InputFile file) => Tsplib().IsMatch(file.Start);

    public static bool OfCapmst(InputFile file) => Capmst().IsMatch(file.Start);

    public static string? RootOf(InputFile file) => IsXml(file) ? XmlInput.RootOf(file).Name : null;

    public static string? TypeOf(InputFile file) => IsJson(file) ? file.Json.Member("type")?.ToString() : null;

    public static bool Has(InputFile file, string member) => IsJson(file) && file.Json.Has(member);

    [GeneratedRegex(@"\A<(\?xml|!|[\w:]+(\s+[\w:]+\s*=|>|\s*/>))")]
    private static partial Regex Xml();

    [GeneratedRegex(@"\A(//.*\n)*(\{\s*(""|\}|//|\z)|\[\s*[\[{])")]
    private static partial Regex Json();

    [GeneratedRegex(@"\A((%YAML.*|---.*)\n)*(- +)?[""']?[\p{L}_$][\w$ .&-]*[""']?:(\s|\z)")]
    private static partial Regex Yaml();

    [GeneratedRegex(@"^[""']?topology[""']?:", RegexOptions.Multiline)]
    private static partial Regex Containerlab();

    [GeneratedRegex(@"^[ -]{0,8}[""']?(layouts|wind_farm|wind_plant)[""']?:", RegexOptions.Multiline)]
    private static partial Regex WindIo();

    [GeneratedRegex(@"^TURBINES:", RegexOptions.Multiline)]
    private static partial Regex OptiWindNet();

    [GeneratedRegex(@"\A(\?SNDlib|(META|NODES)\s*\()")]
    private static partial Regex Sndlib();

    [GeneratedRegex(@"\A(33D32945|SECTION[ \t]+(Comments?|Graph)(\n|\z))", RegexOptions.IgnoreCase)]
    private static partial Regex SteinLib();

    [GeneratedRegex(@"\A%+ *MatrixMarket", RegexOptions.IgnoreCase)]
    private static partial Regex MatrixMarket();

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

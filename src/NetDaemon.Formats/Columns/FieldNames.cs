using System.Text.RegularExpressions;
using NetDaemon.Formats.Drafts;

namespace NetDaemon.Formats.Columns;

/// <summary>The usual names of each field, the surest first.</summary>
internal static partial class FieldNames
{
    public static readonly Field[] OfSites =
        [Field.Id, Field.Lon, Field.Lat, Field.X, Field.Y, Field.Demand, Field.Down];

    public static readonly Field[] OfLinks =
        [Field.From, Field.To, Field.LinkId, Field.Cost, Field.Capacity, Field.Delay, Field.Directed, Field.Tags,
            Field.Down];

    private static readonly string[] Things =
        ["node", "site", "router", "station", "location", "turbine", "city", "pop"];

    private static readonly string[] Serials = ["caseid", "objectid", "fid", "ogcfid", "gid", "uid"];

    private static readonly Dictionary<Field, string[]> Usual = new()
    {
        [Field.Id] = ["id", .. Each("{0}id"), "identifier", .. Each("{0}code"), "code", "node", "site", "name",
            .. Each("{0}name"), .. Things, "label", "wtgid", "wtg", "wtgname", .. Each("{0}no"), .. Each("{0}number"),
            .. Serials],
        [Field.X] = ["x", "xcoord", "xcoordinate", "coordx", "posx", "xpos", "utmx", "easting", "graphicsx",
            "eastings", "utmeasting", "utme", "xutm", "pointx"],
        [Field.Y] = ["y", "ycoord", "ycoordinate", "coordy", "posy", "ypos", "utmy", "northing", "graphicsy",
            "northings", "utmnorthing", "utmn", "yutm", "pointy"],
        [Field.Lon] = ["longitude", "lon", "lng", "long", "xlong", "xlon", "locationlng",
            .. InDegrees("longitude", "long", "lon")],
        [Field.Lat] = ["latitude", "lat", "ylat", "locationlat", .. InDegrees("latitude", "lat")],
        [Field.Demand] = ["demand", "load", "traffic"],
        [Field.Down] = ["down"],
        [Field.LinkId] = ["id", "linkid", "edgeid"],
        [Field.From] = [.. Ends("from", "source", "src", "a", "origin", "start", "u"), .. Each("{0}1"),
            "sideadevice", "devicea", "sidea", "bus0", "frombus"],
        [Field.To] = [.. Ends("to", "target", "dst", "dest", "destination", "b", "z", "end", "v"), .. Each("{0}2"),
            "sidebdevice", "deviceb", "sideb", "bus1", "tobus"],
        [Field.Cost] =
            ["cost", "linkcost", "weight", "metric", "igpmetric", "dist", "distance", "length", "km", "column3"],
        [Field.Capacity] = ["capacity", "linkcapacity", "bandwidth", "bw", "cap", "linkspeedraw", "linkspeed", "speed"],
        [Field.Delay] = ["delay", "latency"],
        [Field.Directed] = ["directed", "oneway"],
        [Field.Tags] = ["tags", "tag", "srlg", "linktype", "type"],
        [Field.Wkt] = ["wkt", "geometry", "geom", "thegeom", "wktgeom", "geomwkt", "geometrywkt", "shape"],
    };

    /// <summary>As --column spells it.</summary>
    public static string Of(Field field) => field == Field.LinkId ? "link-id" : field.ToString().ToLowerInvariant();

    /// <summary>The field that --column means, by its own name or a usual one.</summary>
    public static Field? Parse(string name) =>
        Enum.GetValues<Field>().Where(field => RankOf(field, Plain(name)) >= 0).Cast<Field?>().FirstOrDefault();

    /// <summary>0 for the surest name, and -1 for one that does not mean this field.</summary>
    public static int RankOf(Field field, string plainName) => Array.IndexOf(Usual[field], plainName);

    /// <summary>Whether a column of this name could give a field, by the user's word or else by its name.</summary>
    public static bool Gives(Field field, string name, ReadOptions options) =>
        options.Columns.TryGetValue(field, out var named)
            ? ColumnChoice.IsNamed(name, named)
            : RankOf(field, Plain(name)) >= 0;

    public static bool IsTotal(string name) => Plain(name) is "total" or "totals" or "grandtotal" or "sum";

    /// <summary>The running number that a register or a GIS gives each row.</summary>
    public static bool IsSerial(string name) => Serials.Contains(Plain(name));

    /// <summary>
    /// A name without its letter case, punctuation and unit: "Length (km)" and "length_km" are "length".
    /// </summary>
    public static string Plain(string name) => !name.AsSpan().ContainsAnyExceptInRange('a', 'z')
        ? name
        : string.Concat(Unit().Replace(name.Trim(), "").Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static IEnumerable<string> Each(string pattern) => Things.Select(thing => pattern.Replace("{0}", thing));

    private static IEnumerable<string> InDegrees(params string[] stems) => stems.SelectMany(
        stem => (string[])
            [$"{stem}wgs84", $"wgs84{stem}", $"{stem}etrs89", $"decimal{stem}", $"{stem}dd", $"{stem}dms"]);

    private static IEnumerable<string> Ends(params string[] stems) =>
        stems.SelectMany(stem => (string[])[stem, $"{stem}id", $"{stem}end", $"end{stem}", .. Each(stem + "{0}id"),
            .. Each(stem + "{0}"), .. Each("{0}" + stem), $"{stem}name"]);

    [GeneratedRegex(
        @"[(\[（].*|[ _/-](in[ _])?(k?m|mi|[mµu]?s|[kmgt]?(bps|bit/?s|bit|b/s)|[km]w|deg|degrees|dd|eur|usd|gbp)$",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex Unit();
}

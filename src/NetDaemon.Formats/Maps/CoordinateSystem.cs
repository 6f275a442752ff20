using System.Globalization;
using System.Text.RegularExpressions;
using NetDaemon.Formats.Drafts;

namespace NetDaemon.Formats.Maps;

/// <summary>What the name of a coordinate reference system says of the coordinates.</summary>
/// <param name="Name">Null where the file names none.</param>
internal sealed partial record CoordinateSystem(string? Name, Coordinates Coordinates)
{
    public static readonly CoordinateSystem Degrees = new("longitude and latitude", Coordinates.Degrees);

    /// <summary>
    /// EPSG numbers most geographic systems from 4000 to 4999, but not all, and some projections too. So beyond the
    /// best known codes the coordinates decide: a projection's metres do not stay within 180 and 90.
    /// </summary>
    public static CoordinateSystem Named(string name) =>
        Geographic().IsMatch(name) ? Degrees
        : Projected().IsMatch(name) ? new(name, Coordinates.Plane)
        : Code().Match(name) is not { Success: true } match ? new(name, Coordinates.LikelyDegrees)
        : int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) switch
        {
            4326 or 4258 or 4269 or 4283 or 4979 or 7844 => Degrees,
            var code => new($"EPSG:{code}", code switch
            {
                >= 4000 and < 5000 => Coordinates.DegreesIfInRange,
                3857 or (>= 20_000 and < 33_000) => Coordinates.Plane,
                _ => Coordinates.LikelyDegrees,
            }),
        };

    /// <summary>Geographic systems differ by metres, which is too little to refuse them together.</summary>
    public bool Matches(CoordinateSystem other) => Name == other.Name
        || (Coordinates is Coordinates.Degrees or Coordinates.DegreesIfInRange
            && other.Coordinates is Coordinates.Degrees or Coordinates.DegreesIfInRange);

    [GeneratedRegex(
        @"CRS:?(84h?|83|27)\z|\AWGS ?84\z|proj=(longlat|latlong)|\AGEOG(CS|CRS)\[", RegexOptions.IgnoreCase)]
    private static partial Regex Geographic();

    [GeneratedRegex(@"\A(LOCAL_CS|PROJCS|PROJCRS|ENGCRS)\[|proj=|UTM", RegexOptions.IgnoreCase)]
    private static partial Regex Projected();

    [GeneratedRegex(@"(?<![0-9])([0-9]{4,6})(/[a-z0-9]*/?)?\z")]
    private static partial Regex Code();
}

using NetDaemon.Algorithms.Spatial;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Drafts;

/// <summary>What a file says of its coordinates.</summary>
internal enum Coordinates
{
    /// <summary>Called x and y, which mostly means a plane.</summary>
    Unstated,
    Plane,
    Degrees,

    /// <summary>Called degrees by a collection that calls some drawings so too.</summary>
    DegreesIfInRange,

    /// <summary>The format is mostly used for maps, and sometimes for drawings.</summary>
    LikelyDegrees,

    /// <summary>The format is used for both; only the links' lengths can tell.</summary>
    LikelyPlane,
}

/// <summary>Settles a draft's geometry, and whether it is a mesh.</summary>
internal static class GeometryChoice
{
    public static void Apply(NetworkDraft draft)
    {
        var placed = draft.Sites.Where(site => site.Node.Position is not null).ToList();
        draft.Network.Geometry = draft.Options.Geometry
            ?? (draft.Network.Geometry != Geometry.Unspecified ? draft.Network.Geometry : Choose(draft, placed));
        draft.Network.Mesh = draft.Options.Mesh
            || (draft.Mesh ?? (draft.Links.Count == 0 && placed.Count == draft.Sites.Count));
        foreach (var site in draft.Sites.Where(site => draft.Network.Mesh && site.Node.Position is null))
        {
            throw site.Origin.Bad($"{site.Node.Id.Quoted()} lacks a coordinate, and every site of a mesh needs both; "
                + "fill it in, or remove the site");
        }
    }

    /// <summary>Settles it, for a reader that must measure before the draft is whole.</summary>
    public static bool AreDegrees(NetworkDraft draft, List<Position> positions)
    {
        if (draft.Options.Geometry is { } given)
        {
            return given == Geometry.Sphere;
        }

        if (draft.Coordinates is Coordinates.Unstated or Coordinates.Plane or Coordinates.Degrees)
        {
            return draft.Coordinates == Coordinates.Degrees;
        }

        var areInRange = positions.TrueForAll(IsOnEarth);
        var areDegrees = areInRange && draft.Coordinates switch
        {
            Coordinates.LikelyPlane => CostsAreKilometres(draft),
            Coordinates.LikelyDegrees => LookLikeDegrees(positions),
            _ => true,
        };
        var remedy = areInRange ? "; for degrees, give --geometry sphere" : "";
        draft.Notes.Add(areDegrees
            ? "The coordinates look like longitudes and latitudes; if they are not, give --geometry plane."
            : $"The coordinates are taken for points on a plane{remedy}.");
        draft.Coordinates = areDegrees ? Coordinates.Degrees : Coordinates.Plane;
        return areDegrees;
    }

    private static bool IsOnEarth(Position at) => Math.Abs(at.X) <= 360 && Math.Abs(at.Y) <= 90;

    private static Geometry Choose(NetworkDraft draft, List<Site> placed)
    {
        var positions = placed.ConvertAll(site => site.Node.Position);
        if (placed.Count > 0 && AreDegrees(draft, positions))
        {
            var outside = placed.Find(site => !IsOnEarth(site.Node.Position));
            return outside.Node is null ? Geometry.Sphere : NotDegreesAfterAll(draft, outside);
        }

        if (draft.Coordinates == Coordinates.Unstated && placed.Count > 1 && LookLikeARegion(positions)
            && (draft.Links.Count == 0 || draft.Options.Mesh || draft.Links.Exists(link => link.Cost is null)))
        {
            draft.Warn(placed[0].Origin, "x and y look like degrees, and are taken for points on a plane; give "
                + "--geometry sphere if x is the longitude and y the latitude, or --geometry plane if they are not");
        }

        return Geometry.Plane;
    }

    /// <summary>A drawing starts near 0, 0. Places on the Earth seldom do, unless they lie all round it.</summary>
    private static bool LookLikeARegion(List<Position> positions)
    {
        var (west, east) = (positions.Min(at => at.X), positions.Max(at => at.X));
        var (south, north) = (positions.Min(at => at.Y), positions.Max(at => at.Y));
        var gap = Math.Max(Math.Max(west, -east), Math.Max(south, -north));
        return LookLikeDegrees(positions) && (positions.TrueForAll(IsOnEarth) || Math.Max(-west, east) <= 90)
            && Math.Max(-south, north) <= 180
            && (gap > Math.Max(1, Math.Max(east - west, north - south) / 2) || (west < -60 && east > 100));
    }

    /// <summary>Pixels are whole numbers.</summary>
    private static bool LookLikeDegrees(List<Position> positions) =>
        positions.TrueForAll(at => Math.Abs(at.X) <= 180)
        && positions.Exists(at => !double.IsInteger(at.X) || !double.IsInteger(at.Y));

    /// <summary>Some collections call pixels "lon" and "lat". That does no harm where no cost depends on it.</summary>
    private static Geometry NotDegreesAfterAll(NetworkDraft draft, Site site)
    {
        var (x, y) = (Numbers.Show(site.Node.Position.X), Numbers.Show(site.Node.Position.Y));
        var fault = $"longitude {x} and latitude {y} of {site.Node.Id.Quoted()} are not on the Earth";
        var isGraphFile = draft.Format.IsGraphFile;
        if (!isGraphFile || draft.Links.Count == 0 || draft.Links.Exists(link => link.Cost is null))
        {
            throw site.Origin.Bad($"{fault}; correct them, or give --geometry plane if they are not degrees");
        }

        draft.Warn(site.Origin, $"{fault}, so all coordinates are taken for points on a plane");
        return Geometry.Plane;
    }

    /// <summary>Whether most links cost about the great-circle distance between their ends.</summary>
    private static bool CostsAreKilometres(NetworkDraft draft)
    {
        var (sphere, votes) = (Metric.Sphere, 0);
        foreach (var link in draft.Links)
        {
            if (link.Cost is > 0 and var cost && draft.Find(link.A)!.Position is { } a
                && draft.Find(link.B)!.Position is { } b)
            {
                var distance = sphere.Distance(sphere.Embed(a.X, a.Y), sphere.Embed(b.X, b.Y));
                votes += cost / distance is > 0.7 and < 2 ? 1 : -1;
            }
        }

        return votes > 0;
    }
}

using NetDaemon.Algorithms.Spatial;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Drafts;

/// <summary>What a file says of its coordinates.</summary>
internal enum Coordinates
{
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
            throw site.Origin.Bad($"{site.Node.Id.Quoted()} lacks a coordinate, and every site of a mesh needs both");
        }
    }

    private static Geometry Choose(NetworkDraft draft, List<Site> placed)
    {
        var outside = placed.Find(site => Math.Abs(site.Node.Position.X) > 360 || Math.Abs(site.Node.Position.Y) > 90);
        if (draft.Coordinates == Coordinates.Plane || placed.Count == 0)
        {
            return Geometry.Plane;
        }

        if (draft.Coordinates == Coordinates.Degrees)
        {
            return outside.Node is null ? Geometry.Sphere : NotDegreesAfterAll(draft, outside);
        }

        var areDegrees = outside.Node is null && draft.Coordinates switch
        {
            Coordinates.LikelyPlane => CostsAreKilometres(draft),
            Coordinates.LikelyDegrees => LookLikeDegrees(placed.ConvertAll(site => site.Node.Position)),
            _ => true,
        };
        var remedy = outside.Node is null ? "; for degrees, give --geometry sphere" : "";
        draft.Notes.Add(areDegrees
            ? "The coordinates look like longitudes and latitudes; if they are not, give --geometry plane."
            : $"The coordinates are taken for points on a plane{remedy}.");
        return areDegrees ? Geometry.Sphere : Geometry.Plane;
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

using NetDaemon.V1;

namespace NetDaemon.LoadTest.Checking;

/// <summary>A node as a subscriber knows it.</summary>
internal sealed class Site(Node node)
{
    private const double EarthKilometres = 6371.0088;

    public string Id { get; } = node.Id;

    /// <summary>In millionths.</summary>
    public long Demand { get; set; } = DemandOf(node);

    public Position? Position { get; set; } = node.Position;

    public bool IsDown { get; set; } = node.Down;

    /// <summary>Its declared links, with their defaults filled in.</summary>
    public List<Link> Links { get; } = [];

    /// <summary>The nodes to which its implicit link has failed.</summary>
    public List<Site>? CutFrom { get; set; }

    public static long DemandOf(Node node) => (long)Math.Round((node.HasDemand ? node.Demand : 1) * 1e6);

    public string Across(Link link) => link.A == Id ? link.B : link.A;

    public IEnumerable<Link> LinksTo(string other) => Links.Where(link => Across(link) == other);

    /// <summary>1 where either has no position, as for a link's default cost.</summary>
    public double DistanceTo(Site other, Geometry geometry)
    {
        if (Position is not { } from || other.Position is not { } to)
        {
            return 1;
        }

        if (geometry != Geometry.Sphere)
        {
            return double.Hypot(from.X - to.X, from.Y - to.Y);
        }

        var (north, east) = (double.SinPi((from.Y - to.Y) / 360), double.SinPi((from.X - to.X) / 360));
        var chord = (north * north) + (double.CosPi(from.Y / 180) * double.CosPi(to.Y / 180) * east * east);
        return 2 * EarthKilometres * Math.Asin(Math.Sqrt(Math.Clamp(chord, 0, 1)));
    }
}

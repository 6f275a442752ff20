using NetDaemon.V1;
using Vector = (double X, double Y, double Z);

namespace NetDaemon.LoadTest.Checking;

/// <summary>
/// A link as it is drawn: straight on the plane, which lies at a height of 1, or as an arc of the unit sphere. Its
/// tests are not exact, so each says on which side it errs.
/// </summary>
internal readonly struct Stroke(Site from, Site to, Geometry geometry)
{
    private const double Doubt = 1e-6;

    private readonly Vector _a = PointOf(from, geometry);
    private readonly Vector _b = PointOf(to, geometry);

    public Site From => from;

    public Site To => to;

    /// <summary>The least X of any of its points, or less.</summary>
    public double Least => Math.Min(_a.X, _b.X) - Bulge;

    /// <summary>The greatest X of any of its points, or more.</summary>
    public double Greatest => Math.Max(_a.X, _b.X) + Bulge;

    private double Bulge => geometry == Geometry.Sphere ? Length(Minus(_a, _b)) / 2 : 0;

    public bool SurelyCrosses(Stroke other) => Crossing(other) > Doubt;

    public bool MayCross(Stroke other) => Crossing(other) > -Doubt;

    public override string ToString() => $"{from.Id} -> {to.Id}";

    private static Vector PointOf(Site site, Geometry geometry)
    {
        var (x, y) = (site.Position!.X, site.Position.Y);
        var (east, north) = (double.SinCosPi(x / 180), double.SinCosPi(y / 180));
        return geometry == Geometry.Sphere
            ? (north.CosPi * east.CosPi, north.CosPi * east.SinPi, north.SinPi)
            : (x, y, 1);
    }

    private static Vector Minus(Vector a, Vector b) => (a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    private static double Length(Vector a) => double.Hypot(double.Hypot(a.X, a.Y), a.Z);

    /// <summary>About the sine of the angle at the first point. It is positive for a left turn.</summary>
    private static double Turn(Vector a, Vector b, Vector c)
    {
        var (u, v) = (Minus(b, a), Minus(c, a));
        var volume = (a.X * ((u.Y * v.Z) - (u.Z * v.Y))) + (a.Y * ((u.Z * v.X) - (u.X * v.Z)))
            + (a.Z * ((u.X * v.Y) - (u.Y * v.X)));
        return Math.Min(Length(u), Length(v)) > 1e-9 ? volume / Length(u) / Length(v) : 0;
    }

    /// <summary>Positive where the links cross: their ends, taken in turn, then go round one way.</summary>
    private double Crossing(Stroke other)
    {
        if (from == other.From || from == other.To || to == other.From || to == other.To)
        {
            return -1;
        }

        var (a, b, c, d) = (_a, other._a, _b, other._b);
        var (p, q, r, s) = (Turn(a, b, c), Turn(b, c, d), Turn(c, d, a), Turn(d, a, b));
        return Math.Max(Math.Min(Math.Min(p, q), Math.Min(r, s)), -Math.Max(Math.Max(p, q), Math.Max(r, s)));
    }
}

using System.Numerics;

namespace NetDaemon.Testing.Capacitated;

/// <summary>Whether two links cross, by finding where their lines meet. It shares no code with the engine.</summary>
internal static class NaiveGeometry
{
    /// <summary>Exact, for coordinates that are whole multiples of 2 to the power of -200.</summary>
    public static bool CrossOnPlane(
        (double X, double Y) a, (double X, double Y) b, (double X, double Y) c, (double X, double Y) d)
    {
        if (Math.Max(a.X, b.X) < Math.Min(c.X, d.X) || Math.Max(c.X, d.X) < Math.Min(a.X, b.X)
            || Math.Max(a.Y, b.Y) < Math.Min(c.Y, d.Y) || Math.Max(c.Y, d.Y) < Math.Min(a.Y, b.Y)
            || a == c || a == d || b == c || b == d)
        {
            return false;
        }

        var (along, across, between) = (Way(a, b), Way(c, d), Way(a, c));
        var whole = Cross(along, across);
        return IsInside(Cross(between, across)) && IsInside(Cross(between, along));

        bool IsInside(BigInteger share) => share.Sign * whole.Sign > 0 && BigInteger.Abs(share) < BigInteger.Abs(whole);

        static BigInteger Cross((BigInteger X, BigInteger Y) u, (BigInteger X, BigInteger Y) v) =>
            (u.X * v.Y) - (u.Y * v.X);

        static (BigInteger, BigInteger) Way((double X, double Y) from, (double X, double Y) to) =>
            (Whole(to.X) - Whole(from.X), Whole(to.Y) - Whole(from.Y));

        static BigInteger Whole(double value) => new(Math.ScaleB(value, 200));
    }

    /// <summary>For longitudes and latitudes. Arcs that come within 1e-11 radians of touching do not cross.</summary>
    public static bool CrossOnSphere(
        (double X, double Y) a, (double X, double Y) b, (double X, double Y) c, (double X, double Y) d)
    {
        const double Touching = 1e-11;
        var (p, q, r, s) = (Unit(a), Unit(b), Unit(c), Unit(d));
        var (one, other) = (Normal(Cross(p, q)), Normal(Cross(r, s)));
        var meeting = Cross(one, other);
        double[] turns =
            [Turn(p, meeting, one), Turn(meeting, q, one), Turn(r, meeting, other), Turn(meeting, s, other)];
        return turns.All(turn => turn > Touching) || turns.All(turn => turn < -Touching);

        static double Turn(double[] from, double[] to, double[] axis) =>
            Cross(from, to).Zip(axis, (x, y) => x * y).Sum();

        static double[] Normal(double[] v) => Array.ConvertAll(v, x => x / Math.Sqrt(v.Sum(y => y * y)));

        static double[] Cross(double[] u, double[] v) =>
            [(u[1] * v[2]) - (u[2] * v[1]), (u[2] * v[0]) - (u[0] * v[2]), (u[0] * v[1]) - (u[1] * v[0])];

        static double[] Unit((double X, double Y) at)
        {
            var (longitude, latitude) = (double.DegreesToRadians(at.X), double.DegreesToRadians(at.Y));
            var radius = Math.Cos(latitude);
            return [radius * Math.Cos(longitude), radius * Math.Sin(longitude), Math.Sin(latitude)];
        }
    }
}

using System.Numerics;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>On which side of the line from a to b a point lies: 1 to the left, -1 to the right, and 0 on it.</summary>
internal static class Orientation
{
    // Above the rounding of a 2 by 2 determinant of differences, as a share of its two products (Shewchuk, 1997).
    private const double PlaneRounding = 4e-16;

    // Above what rounding moves a point of the unit sphere by. On the Earth it is some tens of nanometres.
    private const double SphereRounding = 4e-15;

    // A smaller product may have lost bits to underflow.
    private const double Tiny = 1e-250;

    /// <summary>Exact, for any finite coordinates.</summary>
    public static int OnPlane(in Point a, in Point b, in Point point)
    {
        var (left, right) = ((b.X - a.X) * (point.Y - a.Y), (b.Y - a.Y) * (point.X - a.X));
        return Math.Abs(left - right) > (PlaneRounding * (Math.Abs(left) + Math.Abs(right))) + Tiny
            ? left > right ? 1 : -1
            : NearLine(a, b, point);
    }

    /// <summary>
    /// Degrees do not become points of the sphere exactly. So a point that is within that rounding of the great circle
    /// is on it, as the nodes along one meridian are.
    /// </summary>
    public static int OnSphere(in Point a, in Point b, in Point point)
    {
        if (a.X != b.X ? a.X > b.X : a.Y != b.Y ? a.Y > b.Y : a.Z > b.Z)
        {
            return -OnSphere(b, a, point);
        }

        var (ux, uy, uz) = (b.X - a.X, b.Y - a.Y, b.Z - a.Z);
        var (vx, vy, vz) = (point.X - a.X, point.Y - a.Y, point.Z - a.Z);
        var volume =
            (a.X * ((uy * vz) - (uz * vy))) + (a.Y * ((uz * vx) - (ux * vz))) + (a.Z * ((ux * vy) - (uy * vx)));
        var reach = Math.Abs(ux) + Math.Abs(uy) + Math.Abs(uz) + Math.Abs(vx) + Math.Abs(vy) + Math.Abs(vz);
        return Math.Abs(volume) <= SphereRounding * reach ? 0 : volume > 0 ? 1 : -1;
    }

    private static int NearLine(in Point a, in Point b, in Point point)
    {
        if (point == a || point == b || a == b)
        {
            return 0;
        }

        if (ExactProduct(b.X, a.X, point.Y, a.Y) is { } left && ExactProduct(b.Y, a.Y, point.X, a.X) is { } right)
        {
            return Math.Sign(left.CompareTo(right));
        }

        var (x, y) = (Whole(a.X), Whole(a.Y));
        return (((Whole(b.X) - x) * (Whole(point.Y) - y)) - ((Whole(b.Y) - y) * (Whole(point.X) - x))).Sign;
    }

    /// <summary>(p - q) × (r - s) as a rounded value and the rest; null where two doubles may not hold it.</summary>
    private static (double Rounded, double Remainder)? ExactProduct(double p, double q, double r, double s)
    {
        var product = (p - q) * (r - s);
        return p == q || r == s ? (0, 0)
            : SubtractsExactly(p, q) && SubtractsExactly(r, s) && Math.Abs(product) is > Tiny and < 1 / Tiny
                ? (product, Math.FusedMultiplyAdd(p - q, r - s, -product))
                : null;
    }

    private static bool SubtractsExactly(double p, double q) => p - (p - q) == q && (p - q) + q == p;

    /// <summary>A double in units of the smallest one.</summary>
    private static BigInteger Whole(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value);
        var (exponent, fraction) = ((int)(bits >> 52) & 0x7FF, bits & ((1L << 52) - 1));
        var size = exponent == 0 ? fraction : new BigInteger(fraction | (1L << 52)) << (exponent - 1);
        return bits < 0 ? -size : size;
    }
}

using static System.Double;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>
/// A link as it is drawn: a straight line on the plane, or the shorter great-circle arc on the sphere.
/// </summary>
internal readonly record struct Segment(Point A, Point B)
{
    /// <summary>
    /// Whether two links cross at a point inside both. Touching, and overlapping along a line, do not count. The answer
    /// does not depend on the order of the links or of their ends.
    /// </summary>
    public bool Crosses(in Segment other, Metric metric)
    {
        if (!metric.IsSphere)
        {
            return Orientation.OnPlane(A, B, other.A) * Orientation.OnPlane(A, B, other.B) < 0
                && Orientation.OnPlane(other.A, other.B, A) * Orientation.OnPlane(other.A, other.B, B) < 0;
        }

        // Two great circles meet twice, so the sides must also agree that both arcs hold the same meeting point.
        var side = Orientation.OnSphere(A, B, other.B);
        return side != 0
            && Orientation.OnSphere(A, B, other.A) == -side
            && Orientation.OnSphere(other.A, other.B, A) == side
            && Orientation.OnSphere(other.A, other.B, B) == -side;
    }

    /// <summary>A box that holds the whole link. Links whose boxes do not meet do not cross.</summary>
    public Bounds BoundsOn(Metric metric)
    {
        var bulge = metric.IsSphere ? MarginOn(metric) : 0;
        return new Bounds(
            new Point(MinNative(A.X, B.X) - bulge, MinNative(A.Y, B.Y) - bulge, MinNative(A.Z, B.Z) - bulge),
            new Point(MaxNative(A.X, B.X) + bulge, MaxNative(A.Y, B.Y) + bulge, MaxNative(A.Z, B.Z) + bulge));
    }

    /// <summary>
    /// How far the link may be from the straight line between its ends, rounding included. An arc leaves its chord by
    /// at most a quarter of the chord's square.
    /// </summary>
    public double MarginOn(Metric metric) => metric.IsSphere
        ? (A.SquaredDistanceTo(B) / 4) + 1e-14
        : 1e-14 * (Math.Abs(A.X) + Math.Abs(A.Y) + Math.Abs(B.X) + Math.Abs(B.Y));

    /// <summary>
    /// Whether every link from a point into a box would cross this one. What a link hides is convex, so the box's
    /// corners decide.
    /// </summary>
    public bool Hides(in Bounds box, in Point from, Metric metric)
    {
        for (var corner = 0; corner < (metric.IsSphere ? 8 : 4); corner++)
        {
            var to = new Point(
                (corner & 1) == 0 ? box.Low.X : box.High.X,
                (corner & 2) == 0 ? box.Low.Y : box.High.Y,
                (corner & 4) == 0 ? box.Low.Z : box.High.Z);
            if (!Crosses(new Segment(from, to), metric))
            {
                return false;
            }
        }

        return true;
    }
}

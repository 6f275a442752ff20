namespace NetDaemon.Algorithms.Spatial.Surveying;

internal static class SegmentGeometry
{
    /// <summary>The point at a share of the straight line, lifted onto the sphere for an arc.</summary>
    public static Point At(this in Segment segment, double share, Metric metric)
    {
        var (a, b) = segment;
        var point = new Point(
            a.X + (share * (b.X - a.X)), a.Y + (share * (b.Y - a.Y)), a.Z + (share * (b.Z - a.Z)));
        return metric.IsSphere && Math.Sqrt(Dot(point, point)) is > 0 and var length
            ? new Point(point.X / length, point.Y / length, point.Z / length)
            : point;
    }

    /// <summary>The straight line from a point to the nearest point of the segment.</summary>
    public static double LineTo(this in Segment segment, in Point point, Metric metric)
    {
        var (a, b) = segment;
        var (along, offset) = (Minus(b, a), Minus(point, a));
        var (part, whole) = (Dot(offset, along), Dot(along, along));
        if (!metric.IsSphere)
        {
            var share = whole > 0 ? Math.Clamp(part / whole, 0, 1) : 0;
            return Math.Sqrt(segment.At(share, metric).SquaredDistanceTo(point));
        }

        // The point's shadow in the arc's plane lies on the arc if it is a positive mix of the two ends.
        var normal = Cross(a, along);
        var (ofB, ofA) = (Dot(Cross(a, offset), normal), Dot(Cross(point, Minus(b, point)), normal));
        return Math.Sqrt(ofB > 0 && ofA > 0
            ? segment.At(ofB / (ofB + ofA), metric).SquaredDistanceTo(point)
            : Math.Min(a.SquaredDistanceTo(point), b.SquaredDistanceTo(point)));
    }

    private static Point Minus(in Point a, in Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    private static double Dot(in Point a, in Point b) => (a.X * b.X) + (a.Y * b.Y) + (a.Z * b.Z);

    private static Point Cross(in Point a, in Point b) =>
        new((a.Y * b.Z) - (a.Z * b.Y), (a.Z * b.X) - (a.X * b.Z), (a.X * b.Y) - (a.Y * b.X));
}

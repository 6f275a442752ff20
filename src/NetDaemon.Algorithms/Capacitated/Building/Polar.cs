using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>A point as seen from a root: its distance, and its direction as an angle and as a unit vector.</summary>
internal readonly record struct Polar(double Radius, double Angle, double Cos, double Sin)
{
    public static Polar Of(Point point, Point root, Metric metric)
    {
        var angle = Bearing.Of(0, point, root, metric).Angle;
        var (sin, cos) = Math.SinCos(angle);
        return new Polar(metric.Distance(root, point), angle, cos, sin);
    }

    /// <summary>More than the rounding error in any distance between two points at these radii.</summary>
    public static double Slack(double radius, double otherRadius, Metric metric) =>
        !metric.IsSphere ? 1e-150 + (1e-13 * (radius + otherRadius))
        : radius + otherRadius < 2 * Metric.EarthRadiusKm ? 1e-8
        : 1e-2;

    /// <summary>
    /// At most the distance from here to any point of a wedge, less that point's radius. That difference falls as a
    /// point moves outwards, and grows as it turns away, so it is least on the wedge's rim.
    /// </summary>
    /// <param name="from">The wedge's edge with the lower angle.</param>
    public double LeastLossIn(in Polar from, in Polar to, double radius, Metric metric)
    {
        // The haversine of the angle between, in a form that loses no digits where it is small.
        var turn = Angle >= from.Angle && Angle <= to.Angle ? 0 : double.MinNative(Chord(from), Chord(to)) / 4;
        double distance;
        if (metric.IsSphere)
        {
            var (here, there) = (Radius / Metric.EarthRadiusKm, radius / Metric.EarthRadiusKm);
            var along = Math.Sin((here - there) / 2);
            var haversine = (along * along) + (Math.Abs(Math.Sin(here) * Math.Sin(there)) * turn);
            distance = metric.FromSquaredLine(4 * haversine);
        }
        else
        {
            distance = Math.Sqrt(((Radius - radius) * (Radius - radius)) + (4 * Radius * radius * turn));
        }

        return distance - radius - Slack(Radius, radius, metric);
    }

    /// <summary>Squared, between the two directions.</summary>
    private double Chord(in Polar other) =>
        ((Cos - other.Cos) * (Cos - other.Cos)) + ((Sin - other.Sin) * (Sin - other.Sin));
}

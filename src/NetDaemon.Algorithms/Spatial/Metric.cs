using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>
/// Distance on the plane or on the Earth. Both grow with the straight line between two points, in floating point
/// too, so one index serves both and its bounds need no slack.
/// </summary>
internal readonly record struct Metric(bool IsSphere)
{
    public const double EarthRadiusKm = 6371.0088;

    public static Metric Plane => new(false);

    public static Metric Sphere => new(true);

    /// <summary>No distance is less than its straight line times this.</summary>
    public double Scale => IsSphere ? EarthRadiusKm : 1;

    /// <summary>On the sphere, x is the longitude and y the latitude, in degrees.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point Embed(double x, double y) => IsSphere ? OnSphere(x, y) : new Point(x, y, 0);

    public double Distance(in Point a, in Point b) => FromSquaredLine(a.SquaredDistanceTo(b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FromSquaredLine(double squared)
    {
        var line = Math.Sqrt(squared);
        return IsSphere ? 2 * EarthRadiusKm * Math.Asin(Math.Min(line / 2, 1)) : line;
    }

    private static Point OnSphere(double x, double y)
    {
        var longitude = double.SinCosPi(x / 180);
        var latitude = double.SinCosPi(y / 180);
        return new Point(latitude.CosPi * longitude.CosPi, latitude.CosPi * longitude.SinPi, latitude.SinPi);
    }
}

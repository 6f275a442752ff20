using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>The smallest box, along the axes, that holds some points.</summary>
internal readonly record struct Bounds(Point Low, Point High)
{
    public static Bounds Empty => new(
        new Point(double.MaxValue, double.MaxValue, double.MaxValue),
        new Point(double.MinValue, double.MinValue, double.MinValue));

    public int WidestAxis
    {
        get
        {
            var (x, y, z) = (High.X - Low.X, High.Y - Low.Y, High.Z - Low.Z);
            return x >= y && x >= z ? 0 : y >= z ? 1 : 2;
        }
    }

    public Bounds With(in Point point) => With(new Bounds(point, point));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bounds With(in Bounds other) => new(
        new Point(double.MinNative(Low.X, other.Low.X), double.MinNative(Low.Y, other.Low.Y), double.MinNative(Low.Z, other.Low.Z)),
        new Point(double.MaxNative(High.X, other.High.X), double.MaxNative(High.Y, other.High.Y), double.MaxNative(High.Z, other.High.Z)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredDistanceTo(in Point point) => point.SquaredDistanceTo(new Point(
        double.MaxNative(Low.X, double.MinNative(point.X, High.X)),
        double.MaxNative(Low.Y, double.MinNative(point.Y, High.Y)),
        double.MaxNative(Low.Z, double.MinNative(point.Z, High.Z))));
}

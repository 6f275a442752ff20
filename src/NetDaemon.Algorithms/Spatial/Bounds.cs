using System.Runtime.CompilerServices;
using static System.Double;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>The smallest box, along the axes, that holds some points.</summary>
internal readonly record struct Bounds(Point Low, Point High)
{
    public static Bounds Empty => new(
        new Point(MaxValue, MaxValue, MaxValue),
        new Point(MinValue, MinValue, MinValue));

    public int WidestAxis
    {
        get
        {
            var (x, y, z) = (High.X - Low.X, High.Y - Low.Y, High.Z - Low.Z);
            return x >= y && x >= z ? 0 : y >= z ? 1 : 2;
        }
    }

    public Point Centre => new((Low.X + High.X) / 2, (Low.Y + High.Y) / 2, (Low.Z + High.Z) / 2);

    public bool Holds(in Bounds other) => With(other) == this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bounds With(in Point point) => With(new Bounds(point, point));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bounds With(in Bounds other) => new(
        new Point(MinNative(Low.X, other.Low.X), MinNative(Low.Y, other.Low.Y), MinNative(Low.Z, other.Low.Z)),
        new Point(MaxNative(High.X, other.High.X), MaxNative(High.Y, other.High.Y), MaxNative(High.Z, other.High.Z)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredDistanceTo(in Point point) => point.SquaredDistanceTo(new Point(
        MaxNative(Low.X, MinNative(point.X, High.X)),
        MaxNative(Low.Y, MinNative(point.Y, High.Y)),
        MaxNative(Low.Z, MinNative(point.Z, High.Z))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredDistanceTo(in Bounds other) => default(Point).SquaredDistanceTo(new Point(
        MaxNative(0, MaxNative(Low.X - other.High.X, other.Low.X - High.X)),
        MaxNative(0, MaxNative(Low.Y - other.High.Y, other.Low.Y - High.Y)),
        MaxNative(0, MaxNative(Low.Z - other.High.Z, other.Low.Z - High.Z))));
}

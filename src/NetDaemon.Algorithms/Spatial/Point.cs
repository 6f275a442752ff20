using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>A place in space: on the plane Z = 0, or on the unit sphere.</summary>
internal readonly record struct Point(double X, double Y, double Z)
{
    public double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredDistanceTo(in Point other)
    {
        var (dx, dy, dz) = (X - other.X, Y - other.Y, Z - other.Z);
        return (dx * dx) + (dy * dy) + (dz * dz);
    }
}

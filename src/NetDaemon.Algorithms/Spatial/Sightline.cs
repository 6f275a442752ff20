using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.Intrinsics.Vector256;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>
/// The line from an anchor through a point, on the plane. It bounds how much farther from the anchor than from the
/// point anything in a box can be, which is largest straight behind the point and falls away to either side.
/// </summary>
internal readonly struct Sightline
{
    // Far above the rounding of the few operations here, and far below what pruning needs.
    private const double Slack = 1e-12;

    private readonly double _fromX, _fromY, _alongX, _alongY, _length;

    public Sightline(in Point anchor, in Point from)
    {
        (_fromX, _fromY, _length) = (from.X, from.Y, Metric.Plane.Distance(anchor, from));
        (_alongX, _alongY) = ((from.X - anchor.X) / _length, (from.Y - anchor.Y) / _length);
    }

    /// <summary>The default value where it would not help the probe.</summary>
    public static Sightline For(Probe probe, in Point anchor, Metric metric) =>
        probe is { CountsCredit: true, Spare: > 0 } && !metric.IsSphere ? new Sightline(anchor, probe.From) : default;

    /// <summary>False for the default value, and where the point is too near the anchor to give a direction.</summary>
    public bool Exists => _length > 1e-100;

    /// <summary>
    /// No point of the box has a larger distance to the anchor, less its distance to the point, plus an excess.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LargestLead(in Bounds box, double excess) => LargestLead(
        (Create(box.Low.X), Create(box.High.X)), (Create(box.Low.Y), Create(box.High.Y)), Create(excess)).ToScalar();

    /// <summary>The same for four boxes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> LargestLead(
        (Vector256<double> Low, Vector256<double> High) x, (Vector256<double> Low, Vector256<double> High) y,
        Vector256<double> excess)
    {
        var (lowX, highX) = (x.Low - Create(_fromX), x.High - Create(_fromX));
        var (lowY, highY) = (y.Low - Create(_fromY), y.High - Create(_fromY));
        var behind = MaxNative(lowX * _alongX, highX * _alongX) + MaxNative(lowY * _alongY, highY * _alongY);
        var toLeft = MinNative(lowY * _alongX, highY * _alongX) - MaxNative(lowX * _alongY, highX * _alongY);
        var toRight = MinNative(lowX * _alongY, highX * _alongY) - MaxNative(lowY * _alongX, highY * _alongX);
        var aside = MaxNative(default, MaxNative(toLeft, toRight));

        var length = Create(_length);
        var fromAnchor = Sqrt(((behind + length) * (behind + length)) + (aside * aside));
        var lead = MaxNative(default, fromAnchor - Sqrt((behind * behind) + (aside * aside)));
        return lead + excess + (Slack * (fromAnchor + length + Abs(excess) + (highX - lowX) + (highY - lowY)));
    }
}

using System.Runtime.CompilerServices;
using static System.Double;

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
    public double LargestLead(in Bounds box, double excess)
    {
        var (lowX, highX) = (box.Low.X - _fromX, box.High.X - _fromX);
        var (lowY, highY) = (box.Low.Y - _fromY, box.High.Y - _fromY);
        var behind = MaxNative(lowX * _alongX, highX * _alongX) + MaxNative(lowY * _alongY, highY * _alongY);
        var toLeft = MinNative(lowY * _alongX, highY * _alongX) - MaxNative(lowX * _alongY, highX * _alongY);
        var toRight = MinNative(lowX * _alongY, highX * _alongY) - MaxNative(lowY * _alongX, highY * _alongX);
        var aside = MaxNative(0, MaxNative(toLeft, toRight));

        var fromAnchor = Math.Sqrt(((behind + _length) * (behind + _length)) + (aside * aside));
        var lead = MaxNative(0, fromAnchor - Math.Sqrt((behind * behind) + (aside * aside)));
        return lead + excess + (Slack * (fromAnchor + _length + Math.Abs(excess) + (highX - lowX) + (highY - lowY)));
    }
}

using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// A plane above the gate costs in a box, which rises away from the nearest root as they do. A partner towards that
/// root saves all of the box nearly the same, which the dearest gate and the nearest corner would miss by a box's size.
/// </summary>
internal struct GateSlope
{
    private const double Rounding = 1e-9;

    private readonly Point _centre;
    private readonly Point _reach;
    private readonly Point _rise;
    private readonly double _scale;
    private double _atCentre = double.NegativeInfinity;

    /// <param name="scale">See <see cref="Metric.Scale"/>.</param>
    public GateSlope(Bounds bounds, Point[] roots, double scale)
    {
        var (low, high) = (bounds.Low, bounds.High);
        var centre = new Point((low.X + high.X) / 2, (low.Y + high.Y) / 2, (low.Z + high.Z) / 2);
        (_centre, _scale, _reach) = (centre, scale, new Point(Reach(0), Reach(1), Reach(2)));
        _rise = Away(roots.MinBy(root => root.SquaredDistanceTo(centre)), out _);

        double Reach(int axis) => Math.Max(high[axis] - centre[axis], centre[axis] - low[axis]);
    }

    public void RaiseTo(in Point point, double gateCost) => _atCentre = double.MaxNative(_atCentre, gateCost
        - (_rise.X * (point.X - _centre.X)) - (_rise.Y * (point.Y - _centre.Y)) - (_rise.Z * (point.Z - _centre.Z)));

    /// <summary>At most any distance from the box to a partner less the gate's cost. A distance is convex.</summary>
    public readonly double LeastLossTo(in Point partner)
    {
        var away = Away(partner, out var distance);
        var tilt = (Math.Abs(away.X - _rise.X) * _reach.X) + (Math.Abs(away.Y - _rise.Y) * _reach.Y)
            + (Math.Abs(away.Z - _rise.Z) * _reach.Z);
        var size = distance + Math.Abs(_atCentre) + (_scale * (_reach.X + _reach.Y + _reach.Z));
        return distance - _atCentre - tilt - (Rounding * size);
    }

    /// <summary>How the distance from a point rises at the centre.</summary>
    private readonly Point Away(in Point from, out double distance)
    {
        const double TooNear = 1e-100;
        var line = Math.Sqrt(from.SquaredDistanceTo(_centre));
        (distance, var perLine) = line > TooNear ? (line * _scale, _scale / line) : (0, 0);
        return new((_centre.X - from.X) * perLine, (_centre.Y - from.Y) * perLine, (_centre.Z - from.Z) * perLine);
    }
}

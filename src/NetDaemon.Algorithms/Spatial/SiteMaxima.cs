using static System.Double;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>The largest figures among some sites.</summary>
/// <param name="Excess">
/// A gate's cost, less its site's distance from the index's anchor. Full sites do not count.
/// </param>
internal readonly record struct SiteMaxima(double Spare, double GateCost, double Excess)
{
    public static SiteMaxima None => new(NegativeInfinity, 0, MinValue);

    public static SiteMaxima Of(in Point point, double spare, double gateCost, in Point anchor) =>
        new(spare, gateCost, spare > 0 && gateCost > 0 ? gateCost - Metric.Plane.Distance(point, anchor) : MinValue);

    public SiteMaxima With(in SiteMaxima other) =>
        new(MaxNative(Spare, other.Spare), MaxNative(GateCost, other.GateCost), MaxNative(Excess, other.Excess));

    public bool Covers(in SiteMaxima other) =>
        Spare >= other.Spare && GateCost >= other.GateCost && Excess >= other.Excess;
}

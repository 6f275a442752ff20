using static System.Double;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>The best that any of some sites offers.</summary>
/// <param name="Excess">A gate, less its site's distance from the index's anchor. Full sites do not count.</param>
internal readonly record struct Prospects(double Room, double Gate, double Excess)
{
    public static Prospects None => new(NegativeInfinity, 0, MinValue);

    public static Prospects Of(in Point point, double room, double gate, in Point anchor) =>
        new(room, gate, room > 0 && gate > 0 ? gate - Metric.Plane.Distance(point, anchor) : MinValue);

    public Prospects With(in Prospects other) =>
        new(MaxNative(Room, other.Room), MaxNative(Gate, other.Gate), MaxNative(Excess, other.Excess));

    public bool Covers(in Prospects other) => Room >= other.Room && Gate >= other.Gate && Excess >= other.Excess;
}

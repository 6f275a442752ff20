namespace NetDaemon.Algorithms.Spatial;

/// <summary>The best that any of some sites offers.</summary>
/// <param name="Excess">A gate, less its site's distance from the index's anchor. Sites that are full do not count.</param>
internal readonly record struct Prospects(double Room, double Gate, double Excess)
{
    public static Prospects None => new(double.NegativeInfinity, 0, double.MinValue);

    public static Prospects Of(in Point point, double room, double gate, in Point anchor) =>
        new(room, gate, room > 0 && gate > 0 ? gate - Metric.Plane.Distance(point, anchor) : double.MinValue);

    public Prospects With(in Prospects other) =>
        new(double.MaxNative(Room, other.Room), double.MaxNative(Gate, other.Gate), double.MaxNative(Excess, other.Excess));

    public bool Covers(in Prospects other) => Room >= other.Room && Gate >= other.Gate && Excess >= other.Excess;
}

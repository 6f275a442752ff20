namespace NetDaemon.Algorithms.Routing.Ordered;

/// <summary>
/// A cost that may include impossible moves. They are counted apart, since infinity cannot be taken off again, and a
/// large number in its place would round the real costs away.
/// </summary>
internal readonly record struct Price(int Impossible, double Distance)
{
    public static Price Greatest => new(int.MaxValue, 0);

    public static Price Of(double distance) => double.IsFinite(distance) ? new(0, distance) : new(1, 0);

    public static Price operator +(Price one, Price other) =>
        new(one.Impossible + other.Impossible, one.Distance + other.Distance);

    public static Price operator -(Price one, Price other) =>
        new(one.Impossible - other.Impossible, one.Distance - other.Distance);

    public bool IsBelow(Price other) =>
        Impossible == other.Impossible ? Distance < other.Distance : Impossible < other.Impossible;
}

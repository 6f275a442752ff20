namespace NetDaemon.Algorithms.Steiner;

/// <summary>
/// A limit on a path's delay. Delays are counted in whole ticks of about 10^-14 of the limit, so that a path has the
/// same sum from whichever end it is added up, and 0.1 + 0.2 is within 0.3.
/// </summary>
internal readonly struct DelayLimit
{
    private const int Bits = 46;

    private readonly int _scale;

    public DelayLimit(double delay)
    {
        _scale = Bits - Math.ILogB(Math.Max(delay, double.Epsilon));
        Ticks = TicksOf(delay);
    }

    public double Ticks { get; }

    /// <summary>A delay far beyond the limit counts as a few times the limit, so that no sum overflows.</summary>
    public double TicksOf(double delay) => Math.Min(Math.Floor(Math.ScaleB(delay, _scale)), 4L << Bits);
}

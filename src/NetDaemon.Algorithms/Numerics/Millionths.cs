namespace NetDaemon.Algorithms.Numerics;

/// <summary>Demands are whole millionths, so that they add up exactly. Sums of them need 128 bits.</summary>
internal static class Millionths
{
    public const long One = 1_000_000;

    /// <summary>More than any sum of demands, and far from overflow.</summary>
    public static readonly Int128 Unlimited = Int128.One << 100;

    public static long FromDemand(double demand) => (long)Math.Round(demand * One, MidpointRounding.AwayFromZero);

    /// <summary>
    /// The largest load that fits. Noise in the last bits, as in 0.1 + 0.7, does not cost a millionth.
    /// </summary>
    public static Int128 FromCapacity(double capacity)
    {
        var scaled = capacity * One;
        if (scaled > 1e24)
        {
            return Unlimited;
        }

        var nearest = Math.Round(scaled);
        var whole = nearest - scaled <= scaled * 1e-14 ? nearest : Math.Floor(scaled);
        return whole < long.MaxValue ? (long)whole : (Int128)whole;
    }

    public static double ToDouble(Int128 millionths) => (double)millionths / One;
}

using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Capacitated.Rewiring;

/// <summary>What some terminals take with them from one cluster to another.</summary>
/// <param name="Load">Their demand.</param>
/// <param name="Weight">What they count for while they wait.</param>
/// <param name="Toll">What their demand would pay if all of it were overload.</param>
internal readonly record struct Cargo(long Load, long Weight, double Toll)
{
    public static Cargo operator +(Cargo one, Cargo other) =>
        new(one.Load + other.Load, one.Weight + other.Weight, one.Toll + other.Toll);

    public static Cargo operator -(Cargo one, Cargo other) =>
        new(one.Load - other.Load, one.Weight - other.Weight, one.Toll - other.Toll);
}

/// <summary>
/// One step of a search: some links of a forest give way to as many others, and some load goes from one cluster to
/// another. Both clusters keep their roots, though either may be empty before or after.
/// </summary>
internal struct Exchange
{
    public const int MostLinks = 10;

    public Links Removed;
    public Links Added;
    public int Count;

    /// <summary>The gate of the cluster that gives.</summary>
    public int From;

    /// <summary>The gate of the cluster that takes, which may be the same one, or the root of a new cluster.</summary>
    public int To;

    public Cargo Cargo;

    /// <summary>Afterwards some node is at least this deep. It lets a search refuse a step without a walk.</summary>
    public int Depth;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Replace(int removed, int added)
    {
        (Removed[Count], Added[Count]) = (removed, added);
        Count++;
    }

    [InlineArray(MostLinks)]
    internal struct Links
    {
        private int _first;
    }
}

using System.Runtime.InteropServices;

namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>How good a path is: by its label, then by its hops. Every further link makes it worse.</summary>
[StructLayout(LayoutKind.Sequential, Pack = sizeof(int))]
internal readonly record struct Rank(double Label, int Hops) : IComparable<Rank>
{
    public bool IsBefore(Rank other) => Label < other.Label || (Label == other.Label && Hops < other.Hops);

    public int CompareTo(Rank other) => IsBefore(other) ? -1 : other.IsBefore(this) ? 1 : 0;
}

/// <summary>What a node knows of its path.</summary>
/// <param name="Link">The last one; -1 for an origin and where there is no path.</param>
internal readonly record struct PathEnd(Rank Rank, int Link)
{
    public const int Bytes = 16;

    public static PathEnd None => new(new Rank(double.PositiveInfinity, 0), -1);

    public bool Exists => Rank.Label < double.PositiveInfinity;
}

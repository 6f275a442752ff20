using System.Collections.ObjectModel;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>What one root can take.</summary>
/// <param name="MostLoad">In millionths.</param>
internal readonly record struct RootLimit(int MostGates, Int128 MostLoad)
{
    public static RootLimit None => new(int.MaxValue, Millionths.Unlimited);
}

/// <summary>
/// A tree's constraints beside its capacities, as plain data. It never changes, so threads may share it.
/// </summary>
internal sealed record Limits
{
    public static Limits None { get; } = new();

    /// <summary>Of a node that is not a root.</summary>
    public int MostChildren { get; init; } = int.MaxValue;

    /// <summary>The links between a node and its root.</summary>
    public int MostHops { get; init; } = int.MaxValue;

    public double MostLinkCost { get; init; } = double.PositiveInfinity;

    /// <summary>For each root that <see cref="ByRoot"/> does not hold.</summary>
    public RootLimit EachRoot { get; init; } = RootLimit.None;

    public IReadOnlyDictionary<int, RootLimit> ByRoot { get; init; } = ReadOnlyDictionary<int, RootLimit>.Empty;

    /// <summary>No root takes more load.</summary>
    public Int128 LargestRootLoad { get; init; } = Millionths.Unlimited;

    public bool NoCrossings { get; init; }

    public Pins Pins { get; init; } = Pins.None;

    public bool LimitsRoots => EachRoot != RootLimit.None || ByRoot.Count > 0;

    /// <summary>Whether anything is limited.</summary>
    public bool Any => MostChildren < int.MaxValue || MostHops < int.MaxValue || double.IsFinite(MostLinkCost)
        || LimitsRoots || NoCrossings || Pins.All.Count > 0;

    public RootLimit OfRoot(int root) => ByRoot.GetValueOrDefault(root, EachRoot);
}

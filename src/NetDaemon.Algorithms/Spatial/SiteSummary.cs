using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>What a search needs to know of some sites in order to pass them over.</summary>
internal readonly record struct SiteSummary(Bounds Bounds, SiteMaxima Maxima, long LeastRank)
{
    public static SiteSummary None => new(Bounds.Empty, SiteMaxima.None, long.MaxValue);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SiteSummary With(in SiteSummary other) =>
        new(Bounds.With(other.Bounds), Maxima.With(other.Maxima), Math.Min(LeastRank, other.LeastRank));

    /// <summary>None of the sites scores better. NaN, which beats nothing, where none has enough to spare.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double BestScoreFor(Probe probe, Metric metric, in Sightline sightline)
    {
        if (Maxima.Spare < probe.Spare)
        {
            return double.NaN;
        }

        var distance = metric.FromSquaredLine(Bounds.SquaredDistanceTo(probe.From));
        if (!probe.CountsCredit)
        {
            return distance;
        }

        // A gate's cost grows with the distance from its root, so the largest cost alone would rule little out.
        var byGateCost = distance - Maxima.GateCost;
        if (sightline.Exists)
        {
            byGateCost = double.MaxNative(byGateCost, -sightline.LargestLead(Bounds, Maxima.Excess));
        }

        return double.MinNative(distance - probe.LeastCredit, byGateCost);
    }
}

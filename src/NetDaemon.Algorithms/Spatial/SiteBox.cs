using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>
/// A node of the <see cref="SiteIndex"/>. Its figures are bounds, which are widened at once. The spare capacity is
/// narrowed at once too, and the others only after a search has visited the box in vain.
/// </summary>
internal sealed class SiteBox
{
    private SiteList _sites;
    private Bounds _bounds = Bounds.Empty;
    private SiteMaxima _maxima = SiteMaxima.None;

    public SiteBox? Parent { get; init; }

    /// <summary>Null in a leaf, as is <see cref="After"/>.</summary>
    public SiteBox? Before { get; set; }

    public SiteBox? After { get; set; }

    /// <summary>The first site of <see cref="After"/>, when the box was split.</summary>
    public (int Axis, double Coordinate, long Rank) Split { get; set; }

    /// <summary>Of a leaf.</summary>
    public ref SiteList Sites => ref _sites;

    public int Count { get; set; }

    public ref readonly Bounds Bounds => ref _bounds;

    public double MostSpare => _maxima.Spare;

    public long LeastRank { get; private set; } = long.MaxValue;

    /// <summary>Whether a leaf's figures may be wider than its sites need.</summary>
    public bool MayBeTooWide { get; set; }

    /// <summary>No site in the box scores better. NaN, which beats nothing, where none has enough to spare.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double BestScoreFor(Probe probe, Metric metric, in Sightline sightline)
    {
        if (MostSpare < probe.Spare)
        {
            return double.NaN;
        }

        var distance = metric.FromSquaredLine(_bounds.SquaredDistanceTo(probe.From));
        if (!probe.CountsCredit)
        {
            return distance;
        }

        // A gate's cost grows with the distance from its root, so the largest cost alone would rule little out.
        var byGateCost = distance - _maxima.GateCost;
        if (sightline.Exists)
        {
            byGateCost = double.MaxNative(byGateCost, -sightline.LargestLead(_bounds, _maxima.Excess));
        }

        return double.MinNative(distance - probe.LeastCredit, byGateCost);
    }

    /// <summary>Whether every site of another box is too far for a probe that counts no credit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Surrounds(Probe probe, Metric metric)
    {
        var (from, low, high) = (probe.From, _bounds.Low, _bounds.High);
        var gap = double.MinNative(
            double.MinNative(from.X - low.X, high.X - from.X), double.MinNative(from.Y - low.Y, high.Y - from.Y));
        gap = metric.IsSphere ? double.MinNative(gap, double.MinNative(from.Z - low.Z, high.Z - from.Z)) : gap;
        return gap > 0 && metric.FromSquaredLine(gap * gap) > probe.Score;
    }

    /// <summary>Recomputes the most spare capacity of a leaf, and of the boxes above it.</summary>
    public void NarrowSpare()
    {
        for (var box = this; box is not null; box = box.Parent)
        {
            var spare = box.Before is null ? _sites.MostSpare() : Math.Max(box.Before.MostSpare, box.After!.MostSpare);
            if (spare >= box.MostSpare)
            {
                return;
            }

            box._maxima = box._maxima with { Spare = spare };
        }
    }

    public void Include(in Site site, in SiteMaxima maxima)
    {
        (_bounds, _maxima) = (_bounds.With(site.Point), _maxima.With(maxima));
        LeastRank = Math.Min(LeastRank, site.Rank);
    }

    /// <summary>False where the figures covered these already.</summary>
    public bool Widen(in SiteMaxima maxima)
    {
        var widens = !_maxima.Covers(maxima);
        _maxima = _maxima.With(maxima);
        return widens;
    }

    /// <summary>Recomputes the figures from the sites or the two halves; false where they stay the same.</summary>
    public bool Tighten(in Point anchor)
    {
        var (bounds, maxima) = (_bounds, _maxima);
        var leastRank = LeastRank;
        if (Before is null)
        {
            (_bounds, _maxima, LeastRank) = _sites.Summarise(anchor);
            MayBeTooWide = false;
        }
        else
        {
            (_bounds, _maxima) = (Before._bounds.With(After!._bounds), Before._maxima.With(After._maxima));
            LeastRank = Math.Min(Before.LeastRank, After.LeastRank);
        }

        return maxima != _maxima || bounds != _bounds || leastRank != LeastRank;
    }
}

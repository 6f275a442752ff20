using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>
/// A node of the <see cref="SiteIndex"/>. Its figures are bounds, which are widened at once. The spare capacity is
/// narrowed at once too, and the others only after a search has visited the box in vain.
/// </summary>
internal sealed class SiteBox
{
    private SiteList _sites;
    private SiteSummary _summary = SiteSummary.None;

    public SiteBox? Parent { get; init; }

    /// <summary>Null in a leaf, as is <see cref="After"/>.</summary>
    public SiteBox? Before { get; set; }

    public SiteBox? After { get; set; }

    /// <summary>The first site of <see cref="After"/>, when the box was split.</summary>
    public (int Axis, double Coordinate, long Rank) Split { get; set; }

    /// <summary>Of a leaf.</summary>
    public ref SiteList Sites => ref _sites;

    public int Count { get; set; }

    public ref readonly SiteSummary Summary => ref _summary;

    public double MostSpare => _summary.Maxima.Spare;

    public long LeastRank => _summary.LeastRank;

    /// <summary>Whether a leaf's figures may be wider than its sites need.</summary>
    public bool MayBeTooWide { get; set; }

    /// <summary>Whether every site of another box is too far for a probe that counts no credit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Surrounds(Probe probe, Metric metric)
    {
        var (from, low, high) = (probe.From, _summary.Bounds.Low, _summary.Bounds.High);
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

            box._summary = box._summary with { Maxima = box._summary.Maxima with { Spare = spare } };
        }
    }

    public void Include(in Site site, in SiteMaxima maxima) =>
        _summary = _summary.With(new SiteSummary(new Bounds(site.Point, site.Point), maxima, site.Rank));

    /// <summary>False where the figures covered these already.</summary>
    public bool Widen(in SiteMaxima maxima)
    {
        var widens = !_summary.Maxima.Covers(maxima);
        if (widens)
        {
            _summary = _summary with { Maxima = _summary.Maxima.With(maxima) };
        }

        return widens;
    }

    /// <summary>Recomputes the figures from the sites or the two halves; false where they stay the same.</summary>
    public bool Tighten(in Point anchor)
    {
        var before = _summary;
        _summary = Before is null ? _sites.Summarise(anchor) : Before._summary.With(After!._summary);
        MayBeTooWide = false;
        return _summary != before;
    }
}

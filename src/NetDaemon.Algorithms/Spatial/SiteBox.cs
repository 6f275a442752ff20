using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>
/// A node of the <see cref="SiteIndex"/>. Its figures are optimistic: they are widened at once, and but for the
/// room narrowed only when a search comes by for nothing.
/// </summary>
internal sealed class SiteBox
{
    private SiteList _sites;
    private Bounds _bounds = Bounds.Empty;
    private Prospects _prospects = Prospects.None;

    public SiteBox? Parent { get; init; }

    /// <summary>Null in a leaf, as is <see cref="After"/>.</summary>
    public SiteBox? Before { get; set; }

    public SiteBox? After { get; set; }

    /// <summary>The first site of <see cref="After"/>, when the box was split.</summary>
    public (int Axis, double Coordinate, long Rank) Split { get; set; }

    /// <summary>Of a leaf.</summary>
    public ref SiteList Sites => ref _sites;

    public int Count { get; set; }

    public double MostRoom => _prospects.Room;

    public long LeastRank { get; private set; } = long.MaxValue;

    /// <summary>Whether a leaf's figures may be wider than its sites need.</summary>
    public bool IsLoose { get; set; }

    /// <summary>No site in the box scores better. NaN, which beats nothing, where none has room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double BestScoreFor(Probe probe, Metric metric, in Sightline sightline)
    {
        if (MostRoom < probe.Room)
        {
            return double.NaN;
        }

        var distance = metric.FromSquaredLine(_bounds.SquaredDistanceTo(probe.From));
        if (!probe.CountsCredit)
        {
            return distance;
        }

        // Gates grow with the distance from their root, so the dearest gate alone would rule little out.
        var byGate = distance - _prospects.Gate;
        if (sightline.Exists)
        {
            byGate = double.MaxNative(byGate, -sightline.LargestLead(_bounds, _prospects.Excess));
        }

        return double.MinNative(distance - probe.LeastCredit, byGate);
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

    /// <summary>Takes a leaf's most room afresh, and that of the boxes above it.</summary>
    public void NarrowRoom()
    {
        for (var box = this; box is not null; box = box.Parent)
        {
            var room = box.Before is null ? _sites.MostRoom() : Math.Max(box.Before.MostRoom, box.After!.MostRoom);
            if (room >= box.MostRoom)
            {
                return;
            }

            box._prospects = box._prospects with { Room = room };
        }
    }

    public void Include(in Site site, in Prospects prospects)
    {
        (_bounds, _prospects) = (_bounds.With(site.Point), _prospects.With(prospects));
        LeastRank = Math.Min(LeastRank, site.Rank);
    }

    /// <summary>False where the figures covered these already.</summary>
    public bool Widen(in Prospects prospects)
    {
        var widens = !_prospects.Covers(prospects);
        _prospects = _prospects.With(prospects);
        return widens;
    }

    /// <summary>Takes the figures afresh from the sites or the two halves; false where they stay the same.</summary>
    public bool Tighten(in Point anchor)
    {
        var (bounds, prospects) = (_bounds, _prospects);
        var leastRank = LeastRank;
        if (Before is null)
        {
            (_bounds, _prospects, LeastRank) = _sites.Summarise(anchor);
            IsLoose = false;
        }
        else
        {
            (_bounds, _prospects) = (Before._bounds.With(After!._bounds), Before._prospects.With(After._prospects));
            LeastRank = Math.Min(Before.LeastRank, After.LeastRank);
        }

        return prospects != _prospects || bounds != _bounds || leastRank != LeastRank;
    }
}

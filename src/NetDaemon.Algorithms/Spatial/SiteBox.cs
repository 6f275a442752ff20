namespace NetDaemon.Algorithms.Spatial;

/// <summary>
/// A node of the <see cref="SiteIndex"/>. Its figures are optimistic: they are widened at once, and narrowed only
/// when a search next comes by.
/// </summary>
internal sealed class SiteBox
{
    private SiteList _sites;
    private Bounds _bounds = Bounds.Empty;
    private double _largestGate;

    public SiteBox? Parent { get; set; }

    /// <summary>Null in a leaf, as is <see cref="After"/>.</summary>
    public SiteBox? Before { get; set; }

    public SiteBox? After { get; set; }

    /// <summary>The first site of <see cref="After"/>, when the box was split.</summary>
    public (int Axis, double Coordinate, long Rank) Split { get; set; }

    /// <summary>Of a leaf.</summary>
    public ref SiteList Sites => ref _sites;

    public int Count { get; set; }

    public double MostRoom { get; private set; } = double.NegativeInfinity;

    public long LeastRank { get; private set; } = long.MaxValue;

    /// <summary>Whether a leaf's figures may be wider than its sites need.</summary>
    public bool IsLoose { get; set; }

    /// <summary>No site in the box scores better. NaN, which beats nothing, where none has room.</summary>
    public double BestScoreFor(Probe probe, Metric metric)
    {
        if (MostRoom < probe.Room)
        {
            return double.NaN;
        }

        var distance = metric.FromSquaredLine(_bounds.SquaredDistanceTo(probe.From));
        return probe.CountsCredit ? distance - double.MaxNative(probe.LeastCredit, _largestGate) : distance;
    }

    public void Include(in Site site, double room, double gate)
    {
        (_bounds, LeastRank) = (_bounds.With(site.Point), Math.Min(LeastRank, site.Rank));
        Widen(room, gate);
    }

    /// <summary>False where the figures covered these already.</summary>
    public bool Widen(double room, double gate)
    {
        var widens = room > MostRoom || gate > _largestGate;
        (MostRoom, _largestGate) = (double.MaxNative(MostRoom, room), double.MaxNative(_largestGate, gate));
        return widens;
    }

    /// <summary>Takes the figures afresh from the sites or the two halves; false where they stay the same.</summary>
    public bool Tighten()
    {
        var old = (_bounds, MostRoom, _largestGate, LeastRank);
        if (Before is null)
        {
            (_bounds, MostRoom, _largestGate, LeastRank, IsLoose) = (Bounds.Empty, double.NegativeInfinity, 0, long.MaxValue, false);
            for (var place = 0; place < _sites.Count; place++)
            {
                var (room, gate) = _sites.TermsOf(place);
                Include(_sites[place], room, gate);
            }
        }
        else
        {
            (_bounds, LeastRank) = (Before._bounds.With(After!._bounds), Math.Min(Before.LeastRank, After.LeastRank));
            (MostRoom, _largestGate) = (Math.Max(Before.MostRoom, After.MostRoom), Math.Max(Before._largestGate, After._largestGate));
        }

        return old != (_bounds, MostRoom, _largestGate, LeastRank);
    }
}

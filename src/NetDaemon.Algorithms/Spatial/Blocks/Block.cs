using System.Numerics;

namespace NetDaemon.Algorithms.Spatial.Blocks;

/// <summary>A few sites that share their figures, side by side in memory. A search sees only the open ones.</summary>
internal sealed class Block(int group, int capacity)
{
    public const int MostSites = 64;

    private Site[] _sites = new Site[capacity];
    private ulong _open;
    private (Bounds Bounds, long LeastRank)? _extent;

    public int Group => group;

    public int Count { get; private set; }

    public bool HasOpenSites => _open != 0;

    public (double Spare, double GateCost) Figures { get; set; }

    /// <summary>Its leaf in the tree of blocks with spare capacity, and in that of all; -1 for none.</summary>
    public (int WithSpare, int Any) Leaves = (-1, -1);

    /// <summary>Whether the trees have yet to hear of a change.</summary>
    public bool IsChanged { get; set; }

    /// <summary>How often a search has found nothing here, since the block last changed.</summary>
    public int VainScans { get; set; }

    public ref readonly Site this[int place] => ref _sites[place];

    public bool IsOpen(int place) => (_open & (1UL << place)) != 0;

    public void SetOpen(int place, bool isOpen) => _open = isOpen ? _open | (1UL << place) : _open & ~(1UL << place);

    public int Add(in Site site)
    {
        if (Count == _sites.Length)
        {
            Array.Resize(ref _sites, Math.Min(Count + (Count / 4) + 2, MostSites));
        }

        _sites[Count] = site;
        _extent = _extent is var (bounds, rank) ? (bounds.With(site.Point), Math.Min(rank, site.Rank)) : null;
        SetOpen(Count, true);
        return Count++;
    }

    /// <summary>The last site takes the freed place.</summary>
    public void RemoveAt(int place)
    {
        (_sites[place], _extent) = (_sites[--Count], null);
        SetOpen(place, IsOpen(Count));
        SetOpen(Count, false);
    }

    public SiteSummary Summarise(in Point anchor)
    {
        var (spare, gateCost) = Figures;
        var (bounds, leastRank) = _extent ??= Measure();
        var maxima = SiteMaxima.Of(_sites[0].Point, spare, gateCost, anchor);
        for (var place = 1; place < Count && gateCost > 0; place++)
        {
            maxima = maxima.With(SiteMaxima.Of(_sites[place].Point, spare, gateCost, anchor));
        }

        return new SiteSummary(bounds, maxima, leastRank);
    }

    /// <summary>Offers the nearest sites first, since the first usually rules the others out.</summary>
    public void Scan(Probe probe, Metric metric)
    {
        var (from, credit) = (probe.From, probe.CountsCredit ? Math.Max(probe.LeastCredit, Figures.GateCost) : 0);
        Span<double> squares = stackalloc double[Count];
        for (var place = 0; place < squares.Length; place++)
        {
            squares[place] = from.SquaredDistanceTo(_sites[place].Point);
        }

        for (var left = _open; left != 0;)
        {
            var (nearest, least) = (0, double.PositiveInfinity);
            for (var rest = left; rest != 0; rest &= rest - 1)
            {
                var place = BitOperations.TrailingZeroCount(rest);
                (nearest, least) = squares[place] <= least ? (place, squares[place]) : (nearest, least);
            }

            var distance = metric.FromSquaredLine(least);
            if (distance - credit > probe.Score)
            {
                return;
            }

            left &= ~(1UL << nearest);
            probe.Offer(_sites[nearest].Node, _sites[nearest].Rank, distance);
        }
    }

    private (Bounds, long) Measure()
    {
        var leastRank = long.MaxValue;
        foreach (ref readonly var site in _sites.AsSpan(0, Count))
        {
            leastRank = Math.Min(leastRank, site.Rank);
        }

        return (Site.BoundsOf(_sites.AsSpan(0, Count)), leastRank);
    }
}

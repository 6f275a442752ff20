using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NetDaemon.Algorithms.Spatial.Blocks;

/// <summary>A few sites that share their figures, side by side in memory. A search sees only the open ones.</summary>
internal sealed class Block
{
    public const int MostSites = 64;

    private const int X = 0, Y = 1, Rank = 2, Node = 3, Z = 4;

    private readonly bool _hasZ;

    // One column after another, each of whole vectors. The plane has none for Z.
    private double[] _cells = [];
    private int _capacity;
    private ulong _open;
    private (Bounds Bounds, long LeastRank)? _extent;
    private (BoxSlot WithSpare, BoxSlot Any) _slots;

    public Block(int group, int sites, Metric metric)
    {
        (Group, _hasZ) = (group, metric.IsSphere);
        Reserve(sites);
    }

    public int Group { get; private set; }

    public int Count { get; private set; }

    public bool HasOpenSites => _open != 0;

    public (double Spare, double GateCost) Figures { get; set; }

    /// <summary>Whether the trees have yet to hear of a change.</summary>
    public bool IsChanged { get; set; }

    /// <summary>How often it has been in the way of a long search, since it last changed.</summary>
    public int VainScans { get; set; }

    public Site this[int place] => new(NodeAt(place), RankAt(place), PointAt(place));

    /// <summary>Its place in the tree of all blocks, or in that of the blocks with spare capacity.</summary>
    public ref BoxSlot SlotIn(bool isTreeOfAll) => ref isTreeOfAll ? ref _slots.Any : ref _slots.WithSpare;

    public void PrefetchPoints() => Cache.PrefetchObject(_cells, bytes: 16 + (2 * _capacity * sizeof(double)));

    public void PrefetchSites() => Cache.PrefetchObject(_cells, bytes: Z * _capacity * sizeof(double));

    /// <summary>Gives an empty block, which no tree holds, to another group.</summary>
    public Block Reused(int group, int sites)
    {
        (Group, _extent) = (group, null);
        if (sites > _capacity)
        {
            Reserve(sites);
        }

        return this;
    }

    public int NodeAt(int place) => (int)BitConverter.DoubleToInt64Bits(Cell(place, Node));

    public bool IsOpen(int place) => (_open & (1UL << place)) != 0;

    public void SetOpen(int place, bool isOpen) => _open = isOpen ? _open | (1UL << place) : _open & ~(1UL << place);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(in Site site)
    {
        if (Count == _capacity)
        {
            Reserve(Count + 1);
        }

        Write(Count, site);
        _extent = _extent is var (bounds, rank) ? (bounds.With(site.Point), Math.Min(rank, site.Rank)) : null;
        SetOpen(Count, true);
        return Count++;
    }

    /// <summary>The last site takes the freed place.</summary>
    public void RemoveAt(int place)
    {
        Write(place, this[--Count]);
        _extent = null;
        SetOpen(place, IsOpen(Count));
        SetOpen(Count, false);
    }

    public SiteSummary Summarise(in Point anchor)
    {
        var (spare, gateCost) = Figures;
        var (bounds, leastRank) = _extent ??= Measure();
        var maxima = SiteMaxima.Of(default, spare, 0, anchor);
        for (var place = 0; place < Count && gateCost > 0; place++)
        {
            maxima = maxima.With(SiteMaxima.Of(PointAt(place), spare, gateCost, anchor));
        }

        return new SiteSummary(bounds, maxima, leastRank);
    }

    /// <summary>Offers the sites nearest to any origin first, since the first usually rules the others out.</summary>
    public void Scan(Probe probe, ReadOnlySpan<Point> origins, Span<Vector256<double>> scratch)
    {
        var squares = scratch[..((Count + Lanes.Count - 1) / Lanes.Count)];
        SquareDistances(origins, squares);
        var credit = probe.CountsCredit ? Math.Max(probe.LeastCredit, Figures.GateCost) : 0;
        while (Lanes.Least(squares) is < double.PositiveInfinity and var least
            && new Metric(_hasZ).FromSquaredLine(least) is var distance && distance - credit <= probe.Score)
        {
            var place = Lanes.First(Lanes.PlacesOf(least, squares));
            Lanes.RuleOut(place, squares);
            probe.Offer(NodeAt(place), RankAt(place), distance);
        }
    }

    private void SquareDistances(ReadOnlySpan<Point> origins, Span<Vector256<double>> squares)
    {
        var cells = MemoryMarshal.Cast<double, Vector256<double>>(_cells);
        var stride = _capacity / Lanes.Count;
        for (var index = 0; index < squares.Length; index++)
        {
            var (x, y, least) = (cells[index], cells[(Y * stride) + index], Lanes.Never);
            var z = _hasZ ? cells[(Z * stride) + index] : default;
            foreach (ref readonly var from in origins)
            {
                var dx = Vector256.Create(from.X) - x;
                var dy = Vector256.Create(from.Y) - y;
                var dz = Vector256.Create(from.Z) - z;
                least = Vector256.MinNative(least, (dx * dx) + (dy * dy) + (dz * dz));
            }

            squares[index] = Lanes.Only(_open >> (index * Lanes.Count), least);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Cell(int place, int column) => ref _cells[(column * _capacity) + place];

    private long RankAt(int place) => BitConverter.DoubleToInt64Bits(Cell(place, Rank));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Point PointAt(int place) => new(Cell(place, X), Cell(place, Y), _hasZ ? Cell(place, Z) : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Write(int place, in Site site)
    {
        (Cell(place, X), Cell(place, Y)) = (site.Point.X, site.Point.Y);
        Cell(place, Rank) = BitConverter.Int64BitsToDouble(site.Rank);
        Cell(place, Node) = BitConverter.Int64BitsToDouble(site.Node);
        if (_hasZ)
        {
            Cell(place, Z) = site.Point.Z;
        }
    }

    private void Reserve(int sites)
    {
        var (columns, capacity) = (_hasZ ? Z + 1 : Z, (sites + Lanes.Count - 1) & -Lanes.Count);
        var cells = new double[columns * capacity];
        for (var column = 0; column < columns && Count > 0; column++)
        {
            _cells.AsSpan(column * _capacity, Count).CopyTo(cells.AsSpan(column * capacity));
        }

        (_cells, _capacity) = (cells, capacity);
    }

    private (Bounds, long) Measure()
    {
        var (bounds, leastRank) = (Bounds.Empty, long.MaxValue);
        for (var place = 0; place < Count; place++)
        {
            (bounds, leastRank) = (bounds.With(PointAt(place)), long.Min(leastRank, RankAt(place)));
        }

        return (bounds, leastRank);
    }
}

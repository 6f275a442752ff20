using System.Numerics;
using System.Runtime.InteropServices;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>
/// Sites in columns, for the vectorised linear scan: all of a small mesh, or one leaf of a large one's index.
/// </summary>
internal struct SiteList
{
    private const int X = 0, Y = 1, Z = 2, Spare = 3, GateCost = 4, Columns = 5;
    private const int GroupsAtOnce = 8;

    // Groups of one vector for each column. Unused places have no spare capacity, so no scan needs a scalar tail.
    private double[] _cells;
    private (int Node, long Rank)[] _names;

    public SiteList(int capacity)
    {
        (_cells, _names) = ([], []);
        Reserve(capacity);
    }

    public int Count { get; private set; }

    private static int Lanes => Vector<double>.Count;

    public readonly Site this[int place] =>
        new(_names[place].Node, _names[place].Rank, PointAt(place));

    public readonly Point PointAt(int place) => new(Cell(place, X), Cell(place, Y), Cell(place, Z));

    public readonly (double Spare, double GateCost) FiguresOf(int place) => (Cell(place, Spare), Cell(place, GateCost));

    public readonly void SetFigures(int place, double spare, double gateCost) =>
        (Cell(place, Spare), Cell(place, GateCost)) = (spare, gateCost);

    public int Add(in Site site, double spare, double gateCost)
    {
        if (Count == _names.Length)
        {
            Reserve(Count + (Count / 2) + 1);
        }

        Write(Count, site, spare, gateCost);
        return Count++;
    }

    /// <summary>The last site takes the freed place.</summary>
    public void RemoveAt(int place)
    {
        var (spare, gateCost) = FiguresOf(--Count);
        Write(place, this[Count], spare, gateCost);
        Cell(Count, Spare) = double.NegativeInfinity;
    }

    public readonly double MostSpare()
    {
        var lanes = new Vector<double>(double.NegativeInfinity);
        foreach (ref readonly var group in MemoryMarshal.Cast<double, Group>(_cells))
        {
            lanes = Vector.MaxNative(lanes, group.Spare);
        }

        return -Least([-lanes]);
    }

    public readonly SiteSummary Summarise(in Point anchor)
    {
        var (bounds, maxima, leastRank) = (Bounds.Empty, SiteMaxima.None, long.MaxValue);
        for (var place = 0; place < Count; place++)
        {
            var point = PointAt(place);
            bounds = bounds.With(point);
            maxima = maxima.With(SiteMaxima.Of(point, Cell(place, Spare), Cell(place, GateCost), anchor));
            leastRank = Math.Min(leastRank, _names[place].Rank);
        }

        return new SiteSummary(bounds, maxima, leastRank);
    }

    public readonly void Scan(Probe probe, Metric metric)
    {
        var from = probe.From;
        var (x, y, z) = (new Vector<double>(from.X), new Vector<double>(from.Y), new Vector<double>(from.Z));
        var (scale, spare) = (new Vector<double>(metric.Scale), new Vector<double>(probe.Spare));
        var (leastCredit, countsCredit) = (new Vector<double>(probe.LeastCredit), probe.CountsCredit);
        var never = new Vector<double>(double.PositiveInfinity);
        var groups = MemoryMarshal.Cast<double, Group>(_cells)[..((Count + Lanes - 1) / Lanes)];
        Span<Vector<double>> scores = stackalloc Vector<double>[GroupsAtOnce];
        for (var first = 0; first < groups.Length; first += GroupsAtOnce)
        {
            var some = groups.Slice(first, Math.Min(GroupsAtOnce, groups.Length - first));
            var least = never;
            for (var index = 0; index < some.Length; index++)
            {
                ref readonly var group = ref some[index];
                var (dx, dy, dz) = (x - group.X, y - group.Y, z - group.Z);
                var score = Vector.SquareRoot((dx * dx) + (dy * dy) + (dz * dz)) * scale;
                score -= countsCredit ? Vector.MaxNative(leastCredit, group.GateCost) : Vector<double>.Zero;
                score = Vector.ConditionalSelect(Vector.GreaterThanOrEqual(group.Spare, spare), score, never);
                scores[index] = score;
                least = Vector.MinNative(least, score);
            }

            if (Vector.LessThanOrEqualAny(least, new Vector<double>(probe.Score)))
            {
                OfferBestFirst(first * Lanes, scores[..some.Length], probe, metric);
            }
        }
    }

    /// <summary>An offer costs far more than a score, and the best one usually rules the others out.</summary>
    private readonly void OfferBestFirst(int firstPlace, Span<Vector<double>> groups, Probe probe, Metric metric)
    {
        var scores = MemoryMarshal.Cast<Vector<double>, double>(groups);
        for (var least = Least(groups); least <= probe.Score && double.IsFinite(least); least = Least(groups))
        {
            var index = MemoryMarshal.Cast<double, long>(scores).IndexOf(BitConverter.DoubleToInt64Bits(least));
            scores[index] = double.PositiveInfinity;
            var (node, rank) = _names[firstPlace + index];
            probe.Offer(node, rank, metric.Distance(probe.From, PointAt(firstPlace + index)));
        }
    }

    private static double Least(ReadOnlySpan<Vector<double>> groups)
    {
        var lanes = groups[0];
        foreach (var group in groups)
        {
            lanes = Vector.MinNative(lanes, group);
        }

        var least = lanes[0];
        for (var lane = 1; lane < Lanes; lane++)
        {
            least = double.MinNative(least, lanes[lane]);
        }

        return least;
    }

    private readonly ref double Cell(int place, int column) =>
        ref _cells[((place & -Lanes) * Columns) + (column * Lanes) + (place & (Lanes - 1))];

    private readonly void Write(int place, in Site site, double spare, double gateCost)
    {
        _names[place] = (site.Node, site.Rank);
        (Cell(place, X), Cell(place, Y), Cell(place, Z)) = (site.Point.X, site.Point.Y, site.Point.Z);
        SetFigures(place, spare, gateCost);
    }

    private void Reserve(int capacity)
    {
        if (capacity <= _names.Length)
        {
            return;
        }

        Array.Resize(ref _names, (capacity + Lanes - 1) & -Lanes);
        Array.Resize(ref _cells, _names.Length * Columns);
        for (var place = Count; place < _names.Length; place++)
        {
            Cell(place, Spare) = double.NegativeInfinity;
        }
    }

    private readonly record struct Group(
        Vector<double> X, Vector<double> Y, Vector<double> Z, Vector<double> Spare, Vector<double> GateCost);
}

using System.Numerics;
using System.Runtime.InteropServices;

namespace NetDaemon.Algorithms.Spatial;

/// <summary>Sites in columns, for the vectorised linear scan: all of a small mesh, or one leaf of a large one's index.</summary>
internal struct SiteList
{
    private const int X = 0, Y = 1, Z = 2, Room = 3, Gate = 4, Columns = 5;

    // Groups of one vector for each column. Unused places have no room at all, so no scan needs a scalar tail.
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
        new(_names[place].Node, _names[place].Rank, new Point(Cell(place, X), Cell(place, Y), Cell(place, Z)));

    public readonly (double Room, double Gate) TermsOf(int place) => (Cell(place, Room), Cell(place, Gate));

    public readonly void SetTerms(int place, double room, double gate) => (Cell(place, Room), Cell(place, Gate)) = (room, gate);

    public int Add(in Site site, double room, double gate)
    {
        if (Count == _names.Length)
        {
            Reserve(Count + (Count / 2) + 1);
        }

        Write(Count, site, room, gate);
        return Count++;
    }

    /// <summary>The last site takes the freed place.</summary>
    public void RemoveAt(int place)
    {
        var (room, gate) = TermsOf(--Count);
        Write(place, this[Count], room, gate);
        Cell(Count, Room) = double.NegativeInfinity;
    }

    public readonly void Scan(Probe probe, Metric metric)
    {
        var from = probe.From;
        var (x, y, z) = (new Vector<double>(from.X), new Vector<double>(from.Y), new Vector<double>(from.Z));
        var (scale, room) = (new Vector<double>(metric.Scale), new Vector<double>(probe.Room));
        var (leastCredit, countsCredit) = (new Vector<double>(probe.LeastCredit), probe.CountsCredit);
        var best = new Vector<double>(probe.Score);
        for (var first = 0; first < Count; first += Lanes)
        {
            var group = MemoryMarshal.Cast<double, Vector<double>>(
                _cells.AsSpan(first * Columns, Lanes * Columns));
            var (dx, dy, dz) = (x - group[X], y - group[Y], z - group[Z]);
            var squared = (dx * dx) + (dy * dy) + (dz * dz);
            var score = Vector.SquareRoot(squared) * scale;
            score -= countsCredit ? Vector.MaxNative(leastCredit, group[Gate]) : Vector<double>.Zero;
            var promising = Vector.LessThanOrEqual(score, best) & Vector.GreaterThanOrEqual(group[Room], room);
            if (promising != Vector<long>.Zero)
            {
                OfferGroup(first, promising, probe, metric);
                best = new Vector<double>(probe.Score);
            }
        }
    }

    private readonly void OfferGroup(int first, Vector<long> promising, Probe probe, Metric metric)
    {
        for (var lane = 0; lane < Lanes; lane++)
        {
            if (promising[lane] != 0)
            {
                var site = this[first + lane];
                probe.Offer(site.Node, site.Rank, metric.Distance(probe.From, site.Point));
            }
        }
    }

    private readonly ref double Cell(int place, int column) =>
        ref _cells[((place & -Lanes) * Columns) + (column * Lanes) + (place & (Lanes - 1))];

    private readonly void Write(int place, in Site site, double room, double gate)
    {
        _names[place] = (site.Node, site.Rank);
        (Cell(place, X), Cell(place, Y), Cell(place, Z)) = (site.Point.X, site.Point.Y, site.Point.Z);
        SetTerms(place, room, gate);
    }

    private void Reserve(int capacity)
    {
        Array.Resize(ref _names, (capacity + Lanes - 1) & -Lanes);
        Array.Resize(ref _cells, _names.Length * Columns);
        for (var place = Count; place < _names.Length; place++)
        {
            Cell(place, Room) = double.NegativeInfinity;
        }
    }
}

using NetDaemon.Algorithms.Spatial;
using NetDaemon.Formats.Input;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.HPRtree;
using Position = NetDaemon.V1.Position;

namespace NetDaemon.Formats.Maps;

/// <summary>Measures on a map: lengths as links cost them, and gaps in metres or in the plane's unit.</summary>
internal sealed class Ground(Metric metric, List<Position> positions, double? snap)
{
    private const double MetresInDegree = Metric.EarthRadiusKm * 1000 * Math.PI / 180;

    public bool IsSphere => metric.IsSphere;

    /// <summary>The widest gap that still joins. A drawing with small coordinates is not in metres.</summary>
    public double Tolerance { get; } = snap ?? (metric.IsSphere
        ? 1
        : Math.Min(1, positions.Select(at => Math.Max(Math.Abs(at.X), Math.Abs(at.Y))).DefaultIfEmpty().Max() / 1e4));

    /// <summary>Six decimals of a degree are 10 cm, and what RFC 7946 suggests keeping.</summary>
    public static (double X, double Y) Rounded(Position position) =>
        (Math.Round(position.X, 6) + 0, Math.Round(position.Y, 6) + 0);

    public static HPRtree<T> IndexOf<T>(IEnumerable<T> items, Func<T, Position> positionOf)
    {
        var index = new HPRtree<T>();
        foreach (var item in items)
        {
            index.Insert(new Envelope(new Coordinate(positionOf(item).X, positionOf(item).Y)), item);
        }

        return index;
    }

    public double Length(ReadOnlySpan<Position> course)
    {
        var length = 0.0;
        for (var index = 1; index < course.Length; index++)
        {
            length += Distance(course[index - 1], course[index]);
        }

        return length;
    }

    public double Gap(Position a, Position b) => Distance(a, b) * (IsSphere ? 1000 : 1);

    public string Show(double gap) => $"{Numbers.Show(Math.Round(gap, gap < 10 ? 3 : 0))}{(IsSphere ? " m" : "")}";

    /// <summary>A box that holds whatever is within the tolerance of a place or a line.</summary>
    public Envelope Around(params ReadOnlySpan<Position> line)
    {
        var box = new Envelope();
        foreach (var point in line)
        {
            box.ExpandToInclude(point.X, point.Y);
        }

        var reach = 1e-6 + (IsSphere ? 1.01 * Tolerance / MetresInDegree : Tolerance);
        box.ExpandBy(reach / Narrowing(Math.Max(-box.MinY, box.MaxY)), reach);
        return box;
    }

    /// <summary>How far along a segment it comes closest to a place, from 0 to 1, and where that is.</summary>
    public (double Share, Position Foot) Closest(Position a, Position b, Position place)
    {
        var scale = Narrowing(place.Y);
        var share = new LineSegment(a.X * scale, a.Y, b.X * scale, b.Y)
            .SegmentFraction(new Coordinate(place.X * scale, place.Y));
        return (share, new Position { X = a.X + (share * (b.X - a.X)), Y = a.Y + (share * (b.Y - a.Y)) });
    }

    private double Narrowing(double latitude) => IsSphere ? Math.Max(double.CosPi(latitude / 180), 1e-6) : 1;

    private double Distance(Position a, Position b) => metric.Distance(metric.Embed(a.X, a.Y), metric.Embed(b.X, b.Y));
}

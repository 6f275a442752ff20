using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>A node on a flat map around its root, on which links are straight.</summary>
internal readonly record struct Bearing(int Node, double X, double Y)
{
    public double Angle => Math.Atan2(Y, X);

    /// <summary>On the sphere the map is gnomonic. What lies beyond its horizon keeps only its direction.</summary>
    public static Bearing Of(int node, Point point, Point root, Metric metric)
    {
        var (x, y, z) = (point.X - root.X, point.Y - root.Y, point.Z - root.Z);
        if (!metric.IsSphere)
        {
            return new Bearing(node, x, y);
        }

        var (sin, cos) = Math.SinCos(Math.Atan2(root.Y, root.X));
        var (east, outwards) = ((cos * y) - (sin * x), (cos * x) + (sin * y));
        var north = (double.Hypot(root.X, root.Y) * z) - (root.Z * outwards);
        var height = Math.Max(1 - (point.SquaredDistanceTo(root) / 2), 1e-3);
        return new Bearing(node, east / height, north / height);
    }

    /// <summary>By their angle round the origin, starting after the widest gap between two of them.</summary>
    public static Bearing[] InSweep(IEnumerable<Bearing> nodes)
    {
        Bearing[] sorted = [.. nodes.OrderBy(node => (node.Angle, double.Hypot(node.X, node.Y)))];
        var first = Enumerable.Range(0, sorted.Length).DefaultIfEmpty().MaxBy(index => sorted.Length == 0 ? 0
            : sorted[index].Angle - (index > 0 ? sorted[index - 1].Angle : sorted[^1].Angle - Math.Tau));
        return [.. sorted[first..], .. sorted[..first]];
    }

    /// <summary>Along Hilbert's curve, on which nodes that follow each other are near each other.</summary>
    public static Bearing[] AlongCurve(Bearing[] nodes)
    {
        const int Side = 1 << 24;
        var reach = nodes.Select(node => Math.Max(Math.Abs(node.X), Math.Abs(node.Y))).Append(double.Epsilon).Max();
        return [.. nodes.OrderBy(node => PlaceOf(Cell(node.X), Cell(node.Y)))];

        int Cell(double coordinate) => (int)(((coordinate / reach) + 1) / 2 * (Side - 1));

        static long PlaceOf(int x, int y)
        {
            var place = 0L;
            for (var half = Side / 2; half > 0; half /= 2)
            {
                var (isRight, isUp) = ((x & half) != 0, (y & half) != 0);
                place = (4 * place) + (isUp ? (isRight ? 2 : 1) : (isRight ? 3 : 0));
                (x, y) = isUp ? (x, y) : isRight ? (~y, ~x) : (y, x);
            }

            return place;
        }
    }

    /// <summary>This node on the map that has another at its origin.</summary>
    public Bearing From(Bearing origin) => new(Node, X - origin.X, Y - origin.Y);
}

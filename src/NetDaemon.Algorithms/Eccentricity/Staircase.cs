namespace NetDaemon.Algorithms.Eccentricity;

/// <summary>Distances from the two ends of an edge.</summary>
internal readonly record struct EndDistances(double A, double B);

/// <summary>
/// The best centre on one edge (Krumme and Fragopoulou, "Minimum eccentricity multicast trees", 2001, sections 4 and
/// 5). Each member is a point in the plane, by its distances from the two ends. An inner corner (a, b) of the
/// staircase above those points says that every member is within a of one end or within b of the other. Exact;
/// O(k log k) for k members.
/// </summary>
internal sealed class Staircase
{
    private readonly List<EndDistances> _points = [];
    private readonly List<EndDistances> _sourceCorners = [];
    private readonly List<EndDistances> _receiverCorners = [];

    /// <summary>
    /// Whether an edge can be passed over, because no point inside it has an eccentricity below the bound. Moving a
    /// point by some length takes at most twice that off its eccentricity; and a point inside beats the ends only
    /// where some source's way to some receiver crosses the whole edge.
    /// </summary>
    public static bool RulesOut(double length, double eccentricityAtA, double eccentricityAtB, double bound) =>
        length >= bound || ((eccentricityAtA + eccentricityAtB) / 2) - length >= bound;

    /// <summary>The least eccentricity of a point on the edge, and that point's distance from end A.</summary>
    public (double Eccentricity, double Offset) BestPoint(
        ReadOnlySpan<EndDistances> sources, ReadOnlySpan<EndDistances> receivers, double length)
    {
        FindCorners(sources, length, _sourceCorners);
        FindCorners(receivers, length, _receiverCorners);
        var (least, best) = (double.PositiveInfinity, _sourceCorners[0]);
        for (int k = 0, j = 0; k < _sourceCorners.Count && j < _receiverCorners.Count;)
        {
            var (source, receiver) = (_sourceCorners[k], _receiverCorners[j]);
            var (forth, back) = (source.A + length + receiver.B, receiver.A + length + source.B);
            if (Math.Max(forth, back) < least)
            {
                (least, best) = (Math.Max(forth, back), source);
            }

            // Only a step that shortens the longer way can help.
            (k, j) = forth > back ? (k, j + 1) : (k + 1, j);
        }

        // Equation 24.
        return (least, Math.Clamp((length - best.A + best.B) / 2, 0, length));
    }

    /// <summary>Lists the inner corners, with A rising and B falling.</summary>
    public void FindCorners(ReadOnlySpan<EndDistances> members, double length, List<EndDistances> corners)
    {
        var (farthestA, farthestB) = members[0];
        foreach (var point in members)
        {
            (farthestA, farthestB) = (Math.Max(farthestA, point.A), Math.Max(farthestB, point.B));
        }

        // The reference point of equations 11 and 12. Few points lie beyond it, and only those need sorting.
        var (leastA, b) = (farthestB - length, farthestA - length);
        _points.Clear();
        foreach (var point in members)
        {
            if (point.A > leastA && point.B > b)
            {
                _points.Add(point);
            }
        }

        _points.Sort((one, other) => (other.A, other.B).CompareTo((one.A, one.B)));
        corners.Clear();
        foreach (var point in _points)
        {
            if (point.B > b)
            {
                corners.Add(new EndDistances(point.A, b));
                b = point.B;
            }
        }

        corners.Add(new EndDistances(leastA, b));
        corners.Reverse();
    }
}

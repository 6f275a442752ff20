namespace NetDaemon.Algorithms.Routing.Labelling;

/// <summary>
/// Points of one width, none of which covers another. A point covers one that it exceeds nowhere. They are kept by
/// their first number, so a question takes O(1) for width 1, O(log n) for width 2, and O(n) beyond.
/// </summary>
internal struct Skyline
{
    private const int ArrayBytes = 24;

    // Moving this many points in one block takes about as long as comparing one.
    private const int MovesPerComparison = 8;

    private double[]? _points;
    private double _leastLast;
    private int _count;

    public static bool Covers(ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        for (var index = one.Length - 1; index >= 0; index--)
        {
            if (one[index] > other[index])
            {
                return false;
            }
        }

        return true;
    }

    public readonly bool Covers(ReadOnlySpan<double> point, SearchBudget budget) =>
        _count > 0 && point[^1] >= _leastLast && (point.Length == 1 || AnyCovers(point, budget));

    /// <summary>Adds a point that is not covered, in place of those that it covers.</summary>
    public void Add(ReadOnlySpan<double> point, SearchBudget budget)
    {
        _leastLast = _count == 0 ? point[^1] : double.MinNative(_leastLast, point[^1]);
        if (point.Length == 1)
        {
            _count = 1;
        }
        else
        {
            Insert(point, budget);
        }
    }

    private readonly bool AnyCovers(ReadOnlySpan<double> point, SearchBudget budget)
    {
        // Of two numbers, the second falls as the first rises, so only the nearest point can cover.
        var width = point.Length;
        var end = CountUpTo(point[0], width);
        var start = width == 2 ? Math.Max(end - 1, 0) : 0;
        var index = end - 1;
        while (index >= start && !Covers(_points.AsSpan(index * width, width), point))
        {
            index--;
        }

        budget.Compare(end - index);
        return index >= start;
    }

    private void Insert(ReadOnlySpan<double> point, SearchBudget budget)
    {
        var width = point.Length;
        if (_count * width == (_points?.Length ?? 0))
        {
            budget.Hold(_count == 0 ? ArrayBytes + (width * sizeof(double)) : (long)_count * width * sizeof(double));
            Array.Resize(ref _points, Math.Max(2 * _count, 1) * width);
        }

        var points = _points.AsSpan();
        var place = double.IsNegativeInfinity(point[0]) ? 0 : CountUpTo(Math.BitDecrement(point[0]), width);
        var (kept, next) = (place, place);
        for (; next < _count; next++)
        {
            var other = points.Slice(next * width, width);
            if (Covers(point, other))
            {
                continue;
            }

            if (width == 2)
            {
                break;
            }

            if (kept++ != next)
            {
                other.CopyTo(points[((kept - 1) * width)..]);
            }
        }

        points[(next * width)..(_count * width)].CopyTo(points[((kept + 1) * width)..]);
        points[(place * width)..(kept * width)].CopyTo(points[((place + 1) * width)..]);
        point.CopyTo(points[(place * width)..]);
        budget.Compare(next - place + ((_count - place) / MovesPerComparison));
        _count += kept + 1 - next;
    }

    private readonly int CountUpTo(double first, int width)
    {
        var (low, high) = (0, _count);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = _points![middle * width] <= first ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}

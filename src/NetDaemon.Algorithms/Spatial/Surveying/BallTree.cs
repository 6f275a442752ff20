namespace NetDaemon.Algorithms.Spatial.Surveying;

/// <param name="Group">A search can leave out the balls of one group, whole branches at a time.</param>
internal readonly record struct Ball(Point Centre, double Radius, int Item, int Group);

/// <summary>Finds the balls near a segment. The middle ball of each range stands for the range.</summary>
internal sealed class BallTree
{
    private const int Mixed = -1;

    private readonly Ball[] _balls;
    private readonly Metric _metric;
    private readonly (double Radius, int Group)[] _ranges;

    public BallTree(Ball[] balls, Metric metric)
    {
        (_balls, _metric, _ranges) = (balls, metric, new (double, int)[balls.Length]);
        Build(0, balls.Length, new double[balls.Length]);
    }

    /// <summary>How many balls all searches have looked at.</summary>
    public long Steps { get; private set; }

    /// <param name="visit">Takes an item within reach and its distance, and gives the reach from then on.</param>
    public void Search(in Segment segment, double reach, int skippedGroup, Func<int, double, double> visit) =>
        Search(0, _balls.Length, segment, ref reach, skippedGroup, visit);

    private void Search(
        int start, int end, in Segment segment, ref double reach, int skipped, Func<int, double, double> visit)
    {
        var middle = (start + end) / 2;
        if (start == end || _ranges[middle].Group == skipped)
        {
            return;
        }

        Steps++;
        var ball = _balls[middle];
        var distance = segment.LineTo(ball.Centre, _metric);
        if (distance - _ranges[middle].Radius > reach)
        {
            return;
        }

        if (distance - ball.Radius <= reach && ball.Group != skipped)
        {
            reach = visit(ball.Item, distance);
        }

        Search(start, middle, segment, ref reach, skipped, visit);
        Search(middle + 1, end, segment, ref reach, skipped, visit);
    }

    private void Build(int start, int end, double[] keys)
    {
        if (start == end)
        {
            return;
        }

        var axis = WidestAxis(_balls.AsSpan(start..end));
        for (var index = start; index < end; index++)
        {
            keys[index] = _balls[index].Centre[axis];
        }

        Array.Sort(keys, _balls, start, end - start);
        var middle = (start + end) / 2;
        var (centre, radius, group) = (_balls[middle].Centre, 0.0, _balls[middle].Group);
        foreach (var ball in _balls.AsSpan(start..end))
        {
            radius = Math.Max(radius, Math.Sqrt(centre.SquaredDistanceTo(ball.Centre)) + ball.Radius);
            group = ball.Group == group ? group : Mixed;
        }

        // The margin is for rounding.
        _ranges[middle] = (radius * 1.000001, group);
        Build(start, middle, keys);
        Build(middle + 1, end, keys);
    }

    private static int WidestAxis(ReadOnlySpan<Ball> balls)
    {
        var widest = (Width: -1.0, Axis: 0);
        for (var axis = 0; axis < 3; axis++)
        {
            var (least, most) = (double.PositiveInfinity, double.NegativeInfinity);
            foreach (var ball in balls)
            {
                (least, most) = (Math.Min(least, ball.Centre[axis]), Math.Max(most, ball.Centre[axis]));
            }

            widest = most - least > widest.Width ? (most - least, axis) : widest;
        }

        return widest.Axis;
    }
}

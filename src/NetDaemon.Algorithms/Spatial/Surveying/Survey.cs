namespace NetDaemon.Algorithms.Spatial.Surveying;

/// <summary>
/// How a finished tree lies on the ground: how often its links cross, and how near one comes to another node. Both are
/// exact, unless a search runs out of steps, as it can where a million links cross each other.
/// </summary>
internal sealed class Survey(Metric metric, Point[] points, (int Parent, int Child)[] links)
{
    private const int NoGroup = int.MaxValue;

    public long MostSteps { get; init; } = 50_000_000;

    public (long Count, bool IsWhole) Crossings()
    {
        var (tree, lastSeenBy, count) = (new BallTree([.. Pieces()], metric), new int[links.Length], 0L);
        for (var link = 0; link < links.Length; link++)
        {
            if (tree.Steps > MostSteps)
            {
                return (count, false);
            }

            // Links from one parent do not cross, and a root may have very many.
            tree.Search(SegmentOf(link), 0, links[link].Parent, (other, _) =>
            {
                var isNew = other < link && lastSeenBy[other] != link;
                count += isNew && SegmentOf(link).Crosses(SegmentOf(other), metric) ? 1 : 0;
                lastSeenBy[other] = link;
                return 0;
            });
        }

        return (count, true);
    }

    /// <summary>Null where no link has a third node to pass. Among equals, the first link's.</summary>
    public (int Link, int Node, double Distance, bool IsWhole)? ClosestPass()
    {
        var tree = new BallTree([.. points.Select((point, node) => new Ball(point, 0, node, node))], metric);
        var (best, link) = ((Line: double.PositiveInfinity, Link: -1, Node: -1), 0);
        for (; link < links.Length && best.Line > 0 && tree.Steps <= MostSteps; link++)
        {
            tree.Search(SegmentOf(link), best.Line, NoGroup, (node, line) =>
            {
                var isEnd = node == links[link].Parent || node == links[link].Child;
                best = !isEnd && (line, link, node).CompareTo(best) < 0 ? (line, link, node) : best;
                return best.Line;
            });
        }

        return best.Link < 0
            ? null
            : (best.Link, best.Node, metric.FromSquaredLine(best.Line * best.Line),
                link == links.Length || best.Line == 0);
    }

    private Segment SegmentOf(int link) => new(points[links[link].Parent], points[links[link].Child]);

    /// <summary>A ball round a whole long link would meet most others, so links are cut to the mean length.</summary>
    private IEnumerable<Ball> Pieces()
    {
        var lines = Array.ConvertAll(links, link => Line(points[link.Parent], points[link.Child]));
        var mean = lines.DefaultIfEmpty().Average();
        for (var link = 0; link < links.Length; link++)
        {
            var (segment, count) = (SegmentOf(link), lines[link] > 0 ? Math.Ceiling(lines[link] / mean) : 0);
            for (var piece = 0; piece < count; piece++)
            {
                var (start, end) = (segment.At(piece / count, metric), segment.At((piece + 1) / count, metric));
                var centre = segment.At((piece + 0.5) / count, metric);
                var radius = Math.Max(Line(centre, start), Line(centre, end));
                yield return new Ball(centre, radius * 1.001, link, links[link].Parent);
            }
        }

        static double Line(in Point a, in Point b) => Math.Sqrt(a.SquaredDistanceTo(b));
    }
}

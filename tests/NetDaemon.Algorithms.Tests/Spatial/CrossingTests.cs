using NetDaemon.Algorithms.Spatial;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Algorithms.Tests.Spatial;

public sealed class CrossingTests
{
    public static readonly TheoryData<string> Shapes = ["uniform", "grid", "tenths", "far off", "globe", "degrees"];

    [Theory]
    [InlineData(false, true, 0, 0, 2, 2, 0, 2, 2, 0)]
    [InlineData(false, false, 0, 0, 2, 2, 1, 1, 2, 0)] // An end touches.
    [InlineData(false, false, 0, 0, 2, 2, 1, 1, 3, 3)] // They overlap.
    [InlineData(false, true, 0, 0, 2e-200, 2e-200, 0, 2e-200, 2e-200, 0)]
    [InlineData(false, true, -1e150, -1e150, 1e150, 1e150, 0, 1e-300, 1e-300, 0)]
    [InlineData(true, true, 179, 0, -179, 0, 180, -1, 180, 1)]
    [InlineData(true, false, 179, 0, -179, 0, 0, -1, 0, 1)] // The great circles meet on the other side.
    [InlineData(true, true, -60, 50, 60, 50, 0, 60, 0, 80)] // The arc bends north.
    [InlineData(true, false, -60, 50, 60, 50, 0, 40, 0, 60)]
    [InlineData(true, false, 7.3, 51, 7.3, 53, 7.3, 52.1, 8, 52)] // An end touches a meridian.
    [InlineData(true, false, 7.3, 51, 7.3, 53, 7.3, 52.1, 7, 52)]
    public void Only_a_point_inside_both_links_is_a_crossing(
        bool onSphere, bool cross,
        double ax, double ay, double bx, double by, double cx, double cy, double dx, double dy)
    {
        var metric = new Metric(onSphere);
        var one = new Segment(metric.Embed(ax, ay), metric.Embed(bx, by));
        var other = new Segment(metric.Embed(cx, cy), metric.Embed(dx, dy));

        Assert.Equal(cross, one.Crosses(other, metric));
        Assert.Equal(cross, other.Crosses(new Segment(one.B, one.A), metric));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_index_finds_the_links_whose_lines_meet_inside_both(string shape)
    {
        var (random, metric) = (new Random(1), new Metric(shape is "globe" or "degrees"));
        var index = new SegmentIndex(metric);
        var links = new Dictionary<int, ((double, double) A, (double, double) B)>();
        for (var step = 0; step < 1200; step++)
        {
            var (id, link) = (random.Next(200), (A: NextPoint(shape, random), B: NextPoint(shape, random)));
            if (step % 40 == 0)
            {
                var expected = links.Where(other => metric.IsSphere
                    ? NaiveGeometry.CrossOnSphere(link.A, link.B, other.Value.A, other.Value.B)
                    : NaiveGeometry.CrossOnPlane(link.A, link.B, other.Value.A, other.Value.B));
                HashSet<int> found = [];
                while (index.FirstCrossing(SegmentOf(link), other => !found.Contains(other)) is >= 0 and var next)
                {
                    found.Add(next);
                }

                Assert.Equal(expected.Select(other => other.Key).Order(), found.Order());
            }

            index.Remove(id);
            index.Add(id, SegmentOf(links[id] = link));
        }

        Segment SegmentOf(((double X, double Y) A, (double X, double Y) B) link) =>
            new(metric.Embed(link.A.X, link.A.Y), metric.Embed(link.B.X, link.B.Y));
    }

    private static (double X, double Y) NextPoint(string shape, Random random) => shape switch
    {
        "grid" => (random.Next(6), random.Next(6)),
        "tenths" => (random.Next(8) * 0.1, random.Next(8) * 0.3),
        "far off" => (4e5 + (random.Next(9) * 0.7), 6e6 + (random.Next(9) * 0.7)),
        "globe" => ((random.NextDouble() * 360) - 180, (random.NextDouble() * 180) - 90),
        "degrees" => (177 + random.Next(6), 50 + random.Next(6)),
        _ => (random.NextDouble(), random.NextDouble()),
    };
}

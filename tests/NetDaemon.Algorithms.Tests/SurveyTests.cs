using NetDaemon.Algorithms.Spatial;
using NetDaemon.Algorithms.Spatial.Surveying;

namespace NetDaemon.Algorithms.Tests;

public sealed class SurveyTests
{
    [Theory]
    [InlineData(false, 1000)]
    [InlineData(true, 0.05)]
    [InlineData(true, 85)]
    public void A_survey_finds_what_comparing_all_pairs_finds(bool isSphere, double spread)
    {
        var metric = new Metric(isSphere);
        for (var seed = 0; seed < 30; seed++)
        {
            var (points, links) = RandomTree(metric, spread, seed);
            var segments = Array.ConvertAll(links, link => new Segment(points[link.Parent], points[link.Child]));
            var crossings = segments.Index()
                .Sum(one => segments.Take(one.Index).Count(other => one.Item.Crosses(other, metric)));
            var closest = links.Index().Min(link => points.Where((_, node) => node != link.Item.Parent
                && node != link.Item.Child).Min(point => ByNarrowing(segments[link.Index], point, metric)));

            var survey = new Survey(metric, points, links);

            Assert.Equal((crossings, true), survey.Crossings());
            Assert.Equal(closest, survey.ClosestPass()!.Value.Distance, tolerance: 1e-6);
        }
    }

    [Fact]
    public void A_survey_that_runs_out_of_steps_says_so()
    {
        var (points, links) = RandomTree(Metric.Plane, 1000, seed: 1);
        var (whole, cut) = (new Survey(Metric.Plane, points, links), new Survey(Metric.Plane, points, links)
        {
            MostSteps = 20,
        });

        Assert.False(cut.Crossings().IsWhole || cut.ClosestPass()!.Value.IsWhole);
        Assert.InRange(cut.Crossings().Count, 0, whole.Crossings().Count - 1);
    }

    [Fact]
    public void A_degree_beside_the_equator_is_111_kilometres()
    {
        var sphere = Metric.Sphere;
        var survey = new Survey(sphere, [sphere.Embed(170, 0), sphere.Embed(-170, 0), sphere.Embed(-179, 1)], [(0, 1)]);

        Assert.Equal(111.195, survey.ClosestPass()!.Value.Distance, tolerance: 0.001);
    }

    /// <summary>Every third has its points on a grid, where links touch, overlap and have no length.</summary>
    private static (Point[] Points, (int Parent, int Child)[] Links) RandomTree(Metric metric, double spread, int seed)
    {
        var random = new Random(seed);
        double Coordinate() => spread * (seed % 3 == 0 ? random.Next(-4, 5) / 4.0 : (2 * random.NextDouble()) - 1);
        Point[] points = [.. Enumerable.Range(0, 3 + seed + 15).Select(_ => metric.Embed(Coordinate(), Coordinate()))];
        return (points, [.. Enumerable.Range(1, points.Length - 1)
            .Select(node => (random.Next(3) == 0 ? 0 : random.Next(node), node))]);
    }

    private static double ByNarrowing(Segment segment, Point point, Metric metric)
    {
        double At(double share) => metric.Distance(segment.At(share, metric), point);
        var (low, high) = (0.0, 1.0);
        for (var step = 0; step < 70; step++)
        {
            var (left, right) = (((2 * low) + high) / 3, (low + (2 * high)) / 3);
            (low, high) = At(left) < At(right) ? (low, right) : (left, high);
        }

        return Math.Min(At(low), Math.Min(At(0), At(1)));
    }
}

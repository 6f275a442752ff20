using NetDaemon.Algorithms.Numerics;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Tests;

public sealed class NumericsTests
{
    [Fact]
    public void An_exact_sum_keeps_no_trace_of_the_terms_that_went()
    {
        var (random, sum) = (new Random(1), new ExactSum());
        var terms = Enumerable.Range(0, 2000)
            .Select(_ => Math.ScaleB(random.NextDouble(), random.Next(-1080, 1020)))
            .ToArray();
        sum.Add(0.1);
        Array.ForEach(terms, sum.Add);
        sum.Add(0.2);
        random.Shuffle(terms);
        Array.ForEach(terms, sum.Subtract);

        Assert.Equal(0.1 + 0.2, sum.Value);
    }

    [Fact]
    public void An_exact_sum_of_two_terms_rounds_as_the_processor_does()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 10_000; trial++)
        {
            var (one, other, sum) =
                (Math.ScaleB(random.NextDouble(), random.Next(-70, 70)), random.NextDouble(), new ExactSum());
            sum.Add(one);
            sum.Add(other);
            Assert.Equal(one + other, sum.Value);
        }
    }

    [Theory]
    [InlineData(0.3, 300_000)]
    [InlineData(0.1 + 0.7, 800_000)]
    [InlineData(0.9999999, 999_999)]
    [InlineData(1e9, 1_000_000_000_000_000)]
    public void A_capacity_holds_the_millionths_that_fit(double capacity, long millionths) =>
        Assert.Equal(millionths, Millionths.FromCapacity(capacity));

    [Theory]
    [InlineData(0, 0, 180, 0, 180)]
    [InlineData(179, 0, -179, 0, 2)]
    [InlineData(10, 90, -140, 90, 0)]
    [InlineData(30, 10, 30, 55, 45)]
    public void The_sphere_measures_great_circles(double x1, double y1, double x2, double y2, double degrees)
    {
        var metric = Metric.Sphere;

        Assert.Equal(
            double.DegreesToRadians(degrees) * 6371.0088,
            metric.Distance(metric.Embed(x1, y1), metric.Embed(x2, y2)),
            1e-9);
    }
}

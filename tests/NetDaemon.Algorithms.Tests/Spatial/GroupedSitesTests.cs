using NetDaemon.Algorithms.Spatial;
using NetDaemon.Algorithms.Spatial.Blocks;

namespace NetDaemon.Algorithms.Tests.Spatial;

public sealed class GroupedSitesTests
{
    private const int Groups = 1500, SitesInGroup = 5;

    [Theory]
    [InlineData(false, 0.5, 1000)]
    [InlineData(true, 2, 1000)]
    [InlineData(false, 80, 1000)]
    [InlineData(false, 1, 2)]
    public void The_nearest_site_with_room_is_that_of_a_scan(bool isSphere, double spread, int steps)
    {
        // Enough groups for three levels of boxes. Few steps make ties, and a wide spread has blocks scattered.
        var (random, metric) = (new Random(steps), new Metric(isSphere));
        var index = new GroupedSites(metric, scanLimit: 0);
        var (sites, spare) = (new Dictionary<int, Site>(), new double[Groups]);
        index.Grow(Groups * SitesInGroup);
        for (var turn = 0; turn < 6 * Groups; turn++)
        {
            var group = random.Next(Groups);
            var nodes = Enumerable.Range(group * SitesInGroup, SitesInGroup).ToList();
            nodes.FindAll(sites.Remove).ForEach(index.Remove);
            if (random.Next(10) < (turn < 3 * Groups ? 9 : 1))
            {
                var (x, y) = (Coordinate(80), Coordinate(80));
                index.Gather(group, 1, (spare[group] = random.Next(4), 0));
                foreach (var node in nodes)
                {
                    sites[node] = new(node, (turn * 10) + (node % 10), PointNear(x, y, spread));
                    index.Add(sites[node], group, (spare[group], 0));
                }
            }

            if (turn % 6 == 0)
            {
                var probe = new Nearest(PointNear(0, 0, 80), spare: random.Next(-1, 4));
                index.Search(probe);
                var scanned = sites.Values.Where(site => spare[site.Node / SitesInGroup] >= probe.Spare)
                    .Select(site => (metric.Distance(probe.From, site.Point), site.Rank))
                    .Append((double.PositiveInfinity, long.MaxValue));
                Assert.Equal(scanned.Min(), (probe.Score, probe.Rank));
            }
        }

        double Coordinate(double most) => most * random.Next(steps) / steps;

        Point PointNear(double x, double y, double most) => metric.Embed(x + Coordinate(most), y + Coordinate(most));
    }

    private sealed class Nearest : Probe
    {
        public Nearest(Point from, double spare) =>
            (From, Spare, Score, Rank) = (from, spare, double.PositiveInfinity, long.MaxValue);

        public override void Offer(int node, long rank, double distance) =>
            (Score, Rank) = WouldPrefer(distance, rank) ? (distance, rank) : (Score, Rank);
    }
}

using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Routing;
using NetDaemon.Algorithms.Routing.Ordered;

namespace NetDaemon.Algorithms.Tests.Routing;

public class OrderedRoutesTests
{
    private const double Never = double.PositiveInfinity;

    [Fact]
    public void Serving_costs_the_least_of_all_assignments()
    {
        for (var seed = 0; seed < 1500; seed++)
        {
            var (small, weights, distance) = AnyCase(seed, mostNodes: 7);
            var (starts, stops) = (small.SomeNodes(small.Random.Next(1, 4)), small.SomeNodes(small.Random.Next(7)));

            var itinerary = new OrderedRoutes(small.Graph, weights, SearchBudget.Unlimited).Serve(starts, stops);

            AssertCost(EveryAssignment(starts, stops).Min(Cost), itinerary, Cost);
            double Cost(int[] packets) => CostOf(packets, starts, stops, distance);
        }
    }

    [Fact]
    public void Covering_costs_the_least_of_all_assignments()
    {
        for (var seed = 0; seed < 1500; seed++)
        {
            var (small, weights, distance) = AnyCase(seed, mostNodes: 7);
            int[] stops = [.. small.SomeNodes(9).Distinct()];
            int[] starts = [.. small.Random.GetItems(stops, small.Random.Next(3)), stops[0]];
            small.Random.Shuffle(starts);

            var itinerary = new OrderedRoutes(small.Graph, weights, SearchBudget.Unlimited).Cover(starts, stops);

            AssertCost(EveryAssignment(starts, stops).Min(Cost), itinerary, Cost);
            double Cost(int[] packets) => packets.Index().All(visit => stops.IndexOf(starts[visit.Item]) <= visit.Index)
                ? CostOf(packets, starts, stops, distance)
                : Never;
        }
    }

    [Fact]
    public void Both_agree_with_the_papers_tables()
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var (small, weights, distance) = AnyCase(seed, mostNodes: 20);
            var (starts, requests) = (small.SomeNodes(3), small.SomeNodes(30));
            int[] stops = [.. requests.Distinct()];
            var first = stops[..Math.Min(3, stops.Length)];

            AssertCost(
                PaperTables.Serve(starts, requests, distance),
                new OrderedRoutes(small.Graph, weights, SearchBudget.Unlimited).Serve(starts, requests),
                packets => CostOf(packets, starts, requests, distance));
            AssertCost(
                PaperTables.Cover(first.Length, stops, distance),
                new OrderedRoutes(small.Graph, weights, SearchBudget.Unlimited).Cover(first, stops),
                packets => CostOf(packets, first, stops, distance));
        }
    }

    private static (SmallCase, double[] Weights, double[][] Distance) AnyCase(int seed, int mostNodes)
    {
        var small = new SmallCase(seed, mostNodes);
        var weights = small.WeightsFrom(seed % 2 == 0 ? [0, 1, 2, 5] : [0.1, 0.7, Math.PI, 12.3, 40.01, Never]);
        return (small, weights, [.. Enumerable.Range(0, small.Graph.NodeCount).Select(node =>
            ShortestPaths.From(small.Graph, weights, [node]).Distance)]);
    }

    private static IEnumerable<int[]> EveryAssignment(int[] starts, int[] stops) => stops.Aggregate(
        (IEnumerable<int[]>)[[]],
        (partial, _) => partial.SelectMany(packets => starts.Select((_, packet) => (int[])[.. packets, packet])));

    private static double CostOf(int[] packets, int[] starts, int[] stops, double[][] distance)
    {
        Assert.Equal(stops.Length, packets.Length);
        var (places, cost) = (starts.ToArray(), 0.0);
        foreach (var (packet, stop) in packets.Zip(stops))
        {
            (cost, places[packet]) = (cost + distance[places[packet]][stop], stop);
        }

        return cost;
    }

    private static void AssertCost(double least, Itinerary? itinerary, Func<int[], double> costOf)
    {
        Assert.Equal(least == Never, itinerary is null);
        if (itinerary is not null)
        {
            Assert.Equal(least, itinerary.Cost, tolerance: 1e-9);
            Assert.Equal(least, costOf(itinerary.Packets), tolerance: 1e-9);
        }
    }
}

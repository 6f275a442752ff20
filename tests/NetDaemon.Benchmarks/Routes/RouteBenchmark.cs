using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Routing;
using NetDaemon.Algorithms.Routing.Lexicographic;
using NetDaemon.Algorithms.Routing.Ordered;
using NetDaemon.Algorithms.Routing.Pareto;

namespace NetDaemon.Benchmarks.Routes;

internal sealed class RouteBenchmark : IBenchmark
{
    private const int Rounds = 7;
    private const int Pairs = 20;
    private const double WarmUpSeconds = 1.5;

    public string Name => "routes";

    public string Description => "Exact routes on the world backbone, against plain searches";

    public Task RunAsync()
    {
        if (World.Load() is { } world)
        {
            var random = new Random(1);
            var costs = Array.ConvertAll(world.Kilometres, _ => 1 + (99 * random.NextDouble()));
            var capacities = Array.ConvertAll(world.Kilometres, _ => random.GetItems([1.0, 10, 40, 100, 400], 1)[0]);
            var (cost, delay) = (new PathCriterion(Fold.Sum, costs), new PathCriterion(Fold.Sum, world.Kilometres));
            var far = FarPairs(world, random);

            Measure.Header("Question", "Time", "Rival", "Its time", "Ratio");
            BestPaths(world.Graph, far, cost, delay, new PathCriterion(Fold.Min, capacities));
            Fronts(world.Graph, far, cost, delay);
            Ordered(world.Graph, costs, random);
        }

        return Task.CompletedTask;
    }

    /// <summary>Seeded sources, each with the node that is the most kilometres away from it.</summary>
    private static (int From, int To)[] FarPairs(World world, Random random) =>
    [
        .. Enumerable.Range(0, Pairs).Select(_ => random.Next(world.Graph.NodeCount)).Select(from => (from,
            ShortestPaths.From(world.Graph, world.Kilometres, [from]).Distance.Index().MaxBy(node => node.Item).Index)),
    ];

    private static void BestPaths(
        Graph graph, (int From, int To)[] pairs, PathCriterion cost, PathCriterion delay, PathCriterion capacity)
    {
        Compare("cost, capacity, delay", cost, capacity, delay);
        Compare("capacity, cost, delay", capacity, cost, delay);
        Compare("capacity, longest link, cost", capacity, delay with { Fold = Fold.Max }, cost);

        void Compare(string order, params PathCriterion[] criteria)
        {
            var paths = new LexicographicPaths(criteria, SearchBudget.Unlimited);
            var times = PerPair(
                pairs,
                (from, to) => paths.Find(graph, [from], [to]).Single(),
                (from, _) => ShortestPaths.From(graph, cost.Weights, [from]));
            Slower($"Best path by {order}", times[0], "one full Dijkstra search", times[1]);
        }
    }

    private static void Fronts(Graph graph, (int From, int To)[] pairs, PathCriterion cost, PathCriterion delay)
    {
        var plain = new PlainLabelSetting(graph, cost.Weights, delay.Weights, forTwoSums: false);
        var tuned = new PlainLabelSetting(graph, cost.Weights, delay.Weights, forTwoSums: true);
        var fronts = pairs.Distinct().ToDictionary(pair => pair, pair => Front(pair.From, pair.To));
        if (!pairs.All(pair => Agrees(plain, pair) && Agrees(tuned, pair)))
        {
            throw new InvalidOperationException("The rivals disagree about a front.");
        }

        var times = PerPair(pairs, Front, Bounded, plain.Front, tuned.Front);
        var question = $"Front of cost and delay, {fronts.Average(front => front.Value.Length):0} paths";
        Faster(question, times[0], "plain label setting", times[2]);
        Faster(question, times[0], "label setting tuned for two sums", times[3]);
        Faster("Cheapest path within the front's median delay", times[1], "plain label setting", times[2]);

        bool Agrees(PlainLabelSetting rival, (int From, int To) pair) => rival.Front(pair.From, pair.To).SequenceEqual(
            fronts[pair].Select(route => new PlainLabelSetting.Sums(route.Values[0], route.Values[1])));
        ParetoQuestion Question(int from, int to) => new(graph, [cost, delay], [from], [to]);
        Route[] Front(int from, int to) => [.. ParetoPaths.Find(Question(from, to), SearchBudget.Unlimited)];
        Route Bounded(int from, int to)
        {
            var front = fronts[(from, to)];
            var bound = new PathWindow(PathWindow.WholePath, Criterion: 1, Min: 0, front[front.Length / 2].Values[1]);
            var bounded = Question(from, to) with { Windows = [bound], FirstOnly = true };
            return ParetoPaths.Find(bounded, SearchBudget.Unlimited).Single();
        }
    }

    private static void Ordered(Graph graph, double[] costs, Random random)
    {
        int[] stops = [.. Enumerable.Range(0, graph.NodeCount).OrderBy(_ => random.Next()).Take(500)];
        int[] starts = [stops[0], .. stops.Skip(1).OrderBy(_ => random.Next()).Take(19)];
        var toCover = stops.Except(starts).ToArray();
        var times = Measure.Medians(
            Rounds,
            () => new OrderedRoutes(graph, costs, SearchBudget.Unlimited).Serve(starts, stops),
            () => _ = new StopDistances(graph, costs, starts, stops, SearchBudget.Unlimited),
            () => new OrderedRoutes(graph, costs, SearchBudget.Unlimited).Cover(starts, stops),
            () => _ = new StopDistances(graph, costs, starts, toCover, SearchBudget.Unlimited));
        Slower("Serve 500 stops with 20 packets", times[0], "its shortest-path searches", times[1]);
        Slower("Cover 500 stops with 20 packets", times[2], "its shortest-path searches", times[3]);
    }

    private static double[] PerPair((int From, int To)[] pairs, params Func<int, int, object>[] rivals)
    {
        var rounds = Array.ConvertAll<Func<int, int, object>, Action>(
            rivals, rival => () => Array.ForEach(pairs, pair => rival(pair.From, pair.To)));

        // One round of these is over before the runtime has optimised their code.
        for (var warm = 0.0; warm < WarmUpSeconds;)
        {
            warm += rounds.Sum(Measure.Seconds);
        }

        return Array.ConvertAll(Measure.Medians(Rounds, rounds), seconds => seconds / pairs.Length);
    }

    private static void Slower(string question, double time, string rival, double itsTime) =>
        Measure.Row(question, Measure.Show(time), rival, Measure.Show(itsTime), $"{time / itsTime:0.0} times as long");

    private static void Faster(string question, double time, string rival, double itsTime) =>
        Measure.Row(question, Measure.Show(time), rival, Measure.Show(itsTime), $"{itsTime / time:0.0} times as fast");
}

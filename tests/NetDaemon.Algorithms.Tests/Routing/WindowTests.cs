using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Routing;
using NetDaemon.Algorithms.Routing.Pareto;

namespace NetDaemon.Algorithms.Tests.Routing;

public class WindowTests
{
    private const double Open = double.PositiveInfinity;

    // The trial of every walk goes no further than this by any sum.
    private const double Horizon = 8;

    [Theory]
    [InlineData(1.0, 2500)]
    [InlineData(0.7, 500)]
    public void The_front_is_that_of_all_walks_within_the_windows(double unit, int seeds)
    {
        var withDetours = 0;
        for (var seed = 0; seed < seeds; seed++)
        {
            var question = AnyQuestion(new SmallCase(seed, mostNodes: 5), unit);
            var front = Naive.Front(question.Criteria.Select(criterion => criterion.Fold), EveryEnding(question));

            Route[] routes = [.. ParetoPaths.Find(question, SearchBudget.Unlimited)];

            Naive.AssertSame(seed, front, routes);
            Naive.AssertSame(
                seed, front.Take(1), ParetoPaths.Find(question with { FirstOnly = true }, SearchBudget.Unlimited));
            Assert.All(routes, route => AssertKeepsTheRules(question, route));
            withDetours += routes.Count(route => route.Edges.Distinct().Count() < route.Edges.Length);
        }

        Assert.True(withDetours > seeds / 50, "too few cases needed a step twice");
    }

    [Fact]
    public void A_dominated_path_is_kept_where_the_better_one_comes_too_early()
    {
        var graph = new Graph(3, [new(0, 1, true), new(0, 1, true), new(1, 2, true)]);
        var question = new ParetoQuestion(graph, [new(Fold.Sum, [1, 5, 1])], [0], [2])
        {
            Windows = [new(1, 0, 4, Open)],
        };

        Assert.Equal([1, 2], ParetoPaths.Find(question, SearchBudget.Unlimited).Single().Edges);
    }

    [Fact]
    public void Loops_and_waits_of_no_weight_end_even_before_a_window_opens()
    {
        var graph = new Graph(3, [new(0, 1), new(1, 2), new(2, 0)]);
        var question = new ParetoQuestion(graph, [new(Fold.Sum, [0, 0, 0]), new(Fold.Sum, [1, 1, 1])], [0], [2])
        {
            Windows = [new(2, 0, 1, Open)],
            Waits = [new(1, [0, 0])],
        };

        Assert.Empty(ParetoPaths.Find(question, SearchBudget.Unlimited));
    }

    [Fact]
    public void A_late_window_that_no_good_path_passes_does_not_multiply_the_labels()
    {
        // A chain of parallel edges, and one node beside its start.
        const int Stages = 30, Beside = Stages + 1;
        var random = new Random(1);
        Edge[] edges =
            [.. Enumerable.Range(0, 2 * Stages).Select(edge => new Edge(edge / 2, (edge / 2) + 1)), new(0, Beside)];
        var criteria = SmallCase.Many(2, () =>
            new PathCriterion(Fold.Sum, SmallCase.Many(edges.Length, random.NextDouble)));
        var free = new ParetoQuestion(new Graph(Beside + 1, edges), criteria, [0], [Stages]);
        var budget = new SearchBudget(1 << 20, long.MaxValue, CancellationToken.None);

        Naive.AssertSame(
            seed: 1,
            ParetoPaths.Find(free, SearchBudget.Unlimited).Select(route => route.Values),
            ParetoPaths.Find(free with { Windows = [new(Beside, 1, 100, Open)] }, budget));
    }

    private static ParetoQuestion AnyQuestion(SmallCase small, double unit)
    {
        var random = small.Random;
        var criteria = SmallCase.Many(random.Next(1, 4), () =>
            new PathCriterion(small.AnyFold(), SmallCase.Many(small.Graph.Edges.Length, () => unit * random.Next(4))));
        var windows = SmallCase.Many(random.Next(1, 5), () =>
        {
            var (node, index) = (random.Next(-1, small.Graph.NodeCount), random.Next(criteria.Length));
            var min = unit * random.Next(criteria[index].Fold == Fold.Sum ? 7 : 4);
            var max = random.Next(3) == 0 ? Open : min + (unit * random.Next(3));
            return new PathWindow(node, index, random.Next(4) == 0 ? -Open : min, max);
        });

        // Each window on the whole path ends within the horizon, and each sum has one.
        var ends = criteria.Index().Where(criterion => criterion.Item.Fold == Fold.Sum)
            .Where(sum => !windows.Any(window => window.Node == PathWindow.WholePath && window.Criterion == sum.Index))
            .Select(sum => new PathWindow(PathWindow.WholePath, sum.Index, -Open, Open));
        return new ParetoQuestion(small.Graph, criteria, small.Sources, small.Targets)
        {
            Windows = [.. windows.Concat(ends).Select(window =>
                window.Node == PathWindow.WholePath ? window with { Max = Math.Min(window.Max, Horizon) } : window)],
            Waits = Array.ConvertAll(small.SomeNodes(random.Next(3)), node =>
                new PathWait(node, SmallCase.Many(criteria.Length, () => unit * random.Next(3)))),
        };
    }

    /// <summary>Marks every reachable pair of a node and values, as section 9 of the paper does.</summary>
    private static IEnumerable<double[]> EveryEnding(ParetoQuestion question)
    {
        HashSet<(int, double, double, double)> seen = [];
        Stack<(int Node, double[] Values)> open =
            new(question.Sources.Select(node => (node, Naive.Start(question.Criteria))));
        while (open.TryPop(out var state))
        {
            var (node, values) = state;
            if (values.Where((_, index) => question.Criteria[index].Fold == Fold.Sum).Any(sum => sum > Horizon)
                || !seen.Add((node, values[0], values.ElementAtOrDefault(1), values.ElementAtOrDefault(2))))
            {
                continue;
            }

            if (MayEnd(question, node, values))
            {
                yield return values;
            }

            foreach (var step in Steps(question, node, values))
            {
                open.Push((step.To, step.Values));
            }
        }
    }

    private static IEnumerable<(int Edge, int To, double[] Values)> Steps(
        ParetoQuestion question, int node, double[] values)
    {
        var (graph, criteria) = (question.Graph, question.Criteria);
        var moves = graph.ArcsFrom(node).ToArray().Where(_ => Admits(question, node, values))
            .Select(arc =>
                (arc.Edge, arc.To, Naive.Step(criteria, values, index => criteria[index].Weights[arc.Edge])));
        var waits = question.Waits.Index().Where(wait => wait.Item.Node == node).Select(wait =>
            (graph.Edges.Length + wait.Index, node, Naive.Step(criteria, values, index => wait.Item.Weights[index])));
        return moves.Concat(waits);
    }

    private static bool Admits(ParetoQuestion question, int node, double[] values) =>
        question.Windows.Where(window => window.Node == node).GroupBy(window => window.Criterion).All(alternatives =>
            alternatives.Any(window =>
                window.Min <= values[window.Criterion] && values[window.Criterion] <= window.Max));

    private static bool MayEnd(ParetoQuestion question, int node, double[] values) =>
        question.Targets.Contains(node)
        && Admits(question, node, values)
        && Admits(question, PathWindow.WholePath, values);

    private static void AssertKeepsTheRules(ParetoQuestion question, Route route)
    {
        Assert.Contains(route.Source, question.Sources);
        var (node, values) = (route.Source, Naive.Start(question.Criteria));
        foreach (var edge in route.Edges)
        {
            (_, node, values) = Assert.Single(Steps(question, node, values), step => step.Edge == edge);
        }

        Assert.True(MayEnd(question, node, values));
        Assert.Equal(values, route.Values);
    }
}

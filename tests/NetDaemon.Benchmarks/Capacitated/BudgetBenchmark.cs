using NetDaemon.Testing;

namespace NetDaemon.Benchmarks.Capacitated;

internal sealed class BudgetBenchmark : IBenchmark
{
    public string Name => "budget";

    public string Description => "The paper's experiment under each move budget; redraws docs/budget.svg";

    public Task RunAsync()
    {
        List<(string Label, double Moves, double Cost)> points = [];
        Measure.Header("Budget", "Instances", "Cost, of recomputing", "Moves for each join");
        (int, int)[] trials = [(0, 100), (2, 10), (4, 10), (8, 10), (16, 100), (24, 10), (40, 10)];
        foreach (var (budget, instances) in trials)
        {
            var runs = Array.ConvertAll(PaperExperiment.Capacities, capacity => Run(capacity, budget, instances));
            var label = budget == 0 ? "budget 0" : $"{budget}";
            points.Add((label, runs.Average(run => run.Moves), runs.Average(run => run.Cost)));
            Measure.Row($"{budget}", $"{instances}", $"{points[^1].Cost:0.000}", $"{points[^1].Moves:0.0}");
        }

        var recomputing = PaperExperiment.Capacities.Average(capacity => PaperExperiment.Recompute(capacity).Moves);
        Measure.Row("Recomputing", $"{PaperExperiment.Instances}", "1", $"{recomputing:0.0}");
        return File.WriteAllTextAsync(Path.Combine(Checkout.Root, "docs", "budget.svg"), Plot(points, recomputing));
    }

    private static (double Cost, double Moves) Run(int capacity, int budget, int instances)
    {
        var runs = Enumerable.Range(0, instances).AsParallel().Select(instance =>
        {
            var churn = new Churn(100, capacity, budget, seed: (capacity * PaperExperiment.Instances) + instance);
            for (var join = 0; join < PaperExperiment.Joins; join++)
            {
                churn.Join();
            }

            return (churn.Cost, churn.FreshCost, churn.Moves);
        }).ToList();
        return (
            runs.Sum(run => run.Cost) / runs.Sum(run => run.FreshCost),
            runs.Average(run => run.Moves) / PaperExperiment.Joins);
    }

    private static string Plot(List<(string Label, double Moves, double Cost)> points, double recomputingMoves)
    {
        var mostMoves = (int)Math.Ceiling(points.Max(point => point.Moves) / 2) * 2;
        double X(double moves) => Math.Round(70 + (moves / mostMoves * 500));
        static double Y(double cost) => Math.Round(290 - ((cost - 0.95) / 0.45 * 270));
        string[] lines =
        [
            """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 660 340" """
                + """font-family="sans-serif" font-size="12">""",
            """<rect width="660" height="340" fill="#fff"/>""",
            .. Enumerable.Range(10, 5).Select(tenths => tenths / 10.0).Select(cost =>
                $"""<path d="M70 {Y(cost)}H570" stroke="#ddd"/>"""
                + $"""<text x="62" y="{Y(cost) + 4}" text-anchor="end">{cost:0.0}</text>"""),
            .. Enumerable.Range(0, (mostMoves / 2) + 1).Select(step =>
                $"""<text x="{X(2 * step)}" y="306" text-anchor="middle">{2 * step}</text>"""),
            """<text x="320" y="328" text-anchor="middle">moves for each join</text>""",
            """<text transform="translate(22 155) rotate(-90)" text-anchor="middle">"""
                + "cost, as a multiple of recomputing</text>",
            $"""<polyline points="{string.Join(' ', points.Select(point => $"{X(point.Moves)},{Y(point.Cost)}"))}" """
                + """fill="none" stroke="#1f6feb"/>""",
            .. points.Select(point => Mark(point.Label, X(point.Moves), Y(point.Cost), "#1f6feb", -8)),
            Mark("recomputing", X(recomputingMoves), Y(1), "#b3261e", 18),
            "</svg>\n",
        ];
        return string.Join('\n', lines);

        static string Mark(string label, double x, double y, string colour, int drop) =>
            $"""<g fill="{colour}"><circle cx="{x}" cy="{y}" r="4"/>"""
            + $"""<text x="{x + 6}" y="{y + drop}">{label}</text></g>""";
    }
}

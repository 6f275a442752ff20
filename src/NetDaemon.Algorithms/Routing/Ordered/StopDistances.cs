using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Routing.Ordered;

/// <summary>The shortest distances to some stops, by one search from each distinct start and stop.</summary>
internal sealed class StopDistances
{
    private readonly Dictionary<int, int> _places;
    private readonly Dictionary<int, double[]> _rows = [];

    public StopDistances(Graph graph, double[] weights, int[] starts, int[] stops, SearchBudget budget)
    {
        int[] origins = [.. starts.Concat(stops).Distinct()];
        int[] targets = [.. stops.Distinct()];
        budget.Hold((long)origins.Length * targets.Length * sizeof(double));
        _places = targets.Index().ToDictionary(target => target.Item, target => target.Index);
        var sum = new PathCriterion(Fold.Sum, weights);
        foreach (var origin in origins)
        {
            var best = BestScores.From(graph, sum, [origin], targets, budget.Cancellation);
            _rows[origin] = Array.ConvertAll(
                targets, target => best.Reaches(target) ? best.Score[target] : double.PositiveInfinity);
        }
    }

    /// <summary>Where a stop stands in the rows that <see cref="From"/> gives.</summary>
    public int PlaceOf(int stop) => _places[stop];

    /// <summary>Infinite where there is no path.</summary>
    public double[] From(int node) => _rows[node];
}

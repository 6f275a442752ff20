using NetDaemon.Algorithms.Routing;

namespace NetDaemon.Algorithms.Tests.Routing;

/// <summary>The definitions of a path's values and of their order, written without the searches' scores.</summary>
internal static class Naive
{
    public static double[] Start(PathCriterion[] criteria) =>
        Array.ConvertAll(criteria, criterion => criterion.Fold == Fold.Min ? double.PositiveInfinity : 0);

    public static double[] Step(PathCriterion[] criteria, double[] values, Func<int, double> weightBy) =>
        [.. values.Select((value, index) => criteria[index].Fold switch
        {
            Fold.Sum => value + weightBy(index),
            Fold.Min => Math.Min(value, weightBy(index)),
            _ => Math.Max(value, weightBy(index)),
        })];

    public static double[] Values(PathCriterion[] criteria, int[] edges) => edges.Aggregate(
        Start(criteria), (values, edge) => Step(criteria, values, index => criteria[index].Weights[edge]));

    /// <summary>The distinct combinations that no other dominates, best first by the first value.</summary>
    public static List<double[]> Front(IEnumerable<Fold> folds, IEnumerable<double[]> combinations)
    {
        int[] signs = [.. folds.Select(fold => fold == Fold.Min ? -1 : 1)];
        var order = Comparer<double[]>.Create((one, other) => Orders(one, other).FirstOrDefault(sign => sign != 0));
        List<double[]> front = [];
        foreach (var values in combinations.Order(order))
        {
            if (!front.Any(better => Orders(better, values).All(sign => sign <= 0)))
            {
                front.Add(values);
            }
        }

        return front;

        IEnumerable<int> Orders(double[] one, double[] other) =>
            signs.Select((sign, index) => sign * one[index].CompareTo(other[index]));
    }

    public static List<double[]> Front(PathCriterion[] criteria, IEnumerable<int[]> paths) =>
        Front(criteria.Select(criterion => criterion.Fold), paths.Select(edges => Values(criteria, edges)));

    public static void AssertSame(int seed, IEnumerable<double[]> expected, IEnumerable<Route> routes) =>
        Assert.Equal($"seed {seed}: {Show(expected)}", $"seed {seed}: {Show(routes.Select(route => route.Values))}");

    private static string Show(IEnumerable<double[]> combinations) =>
        string.Join("; ", combinations.Select(values => string.Join(", ", values)));
}

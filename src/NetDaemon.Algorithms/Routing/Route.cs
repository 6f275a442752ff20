namespace NetDaemon.Algorithms.Routing;

/// <summary>A walk from a source, and its value by each criterion.</summary>
internal sealed record Route(int Source, int[] Edges, double[] Values)
{
    public static Route Along(int source, int[] edges, PathCriterion[] criteria) =>
        new(source, edges, Array.ConvertAll(criteria, criterion => criterion.ValueOf(edges)));
}

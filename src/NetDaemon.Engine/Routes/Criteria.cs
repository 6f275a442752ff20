using Google.Protobuf.Collections;
using NetDaemon.Algorithms.Routing;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Routes;

/// <summary>Checks a request's criteria, and turns them into the algorithms' own.</summary>
internal static class Criteria
{
    public static PathCriterion[] Read(RepeatedField<Criterion> criteria, RouteGraph graph) => criteria.Count > 0
        ? [.. criteria.Select((criterion, index) => Read($"criteria[{index}]", criterion, graph))]
        : throw Invalid("criteria", null, "must hold at least one criterion");

    /// <summary>Null for an aggregate that does not fold a path.</summary>
    public static Fold? FoldOf(Aggregate aggregate) => aggregate switch
    {
        Aggregate.Unspecified or Aggregate.Sum => Fold.Sum,
        Aggregate.Min => Fold.Min,
        Aggregate.Max => Fold.Max,
        _ => null,
    };

    private static PathCriterion Read(string field, Criterion criterion, RouteGraph graph)
    {
        var fold = FoldOf(criterion.Aggregate)
            ?? throw Invalid($"{field}.aggregate", criterion.Aggregate, "a criterion is a sum, a minimum or a maximum");
        return criterion.Weight.Length > 0
            ? new PathCriterion(fold, graph.Weights($"{field}.weight", criterion.Weight, fallback: ""))
            : throw Invalid($"{field}.weight", "", "must name a weight, such as cost, capacity, delay or hops");
    }
}

namespace NetDaemon.Algorithms.Eccentricity;

/// <summary>
/// Of the trees within an eccentricity, finds one that differs little from what is left of an old tree. The
/// eccentricity is guaranteed; the likeness is a heuristic. O(m log n).
/// </summary>
/// <remarks>
/// There are often many best centres, and a tree's own is the midpoint of its longest path between sources, or
/// between receivers (Krumme and Fragopoulou, lemma 2). So the old tree's midpoints are tried beside the optimum's.
/// </remarks>
internal static class CalmRepair
{
    /// <param name="old">By edge; a forest.</param>
    /// <param name="allowed">At least the optimum. More than that is used only where it saves a new edge.</param>
    public static SharedTree Of(
        EccentricityOptimum optimum, bool[] old, double allowed, CancellationToken cancellation = default)
    {
        var (best, problem) = (optimum.Around, optimum.Around.Problem);
        if (problem.Receivers.Length == 0 || allowed == double.PositiveInfinity)
        {
            return new SlackSearch(best, old, cancellation).Within(double.PositiveInfinity, double.PositiveInfinity);
        }

        var (ofSources, sourceRadius) = Midpoint(problem, old, problem.Sources, cancellation);
        var (ofReceivers, receiverRadius) = Midpoint(problem, old, problem.Receivers, cancellation);
        return new[] { optimum.Eccentricity, allowed }.Distinct()
            .SelectMany(limit => new[]
            {
                Around(ofSources, limit, sourceRadius),
                Around(ofReceivers, limit, limit - receiverRadius),
                Around(best, limit, best.SourceRadius + ((limit - best.Eccentricity) / 2)),
            })
            .OfType<SharedTree>()
            .MinBy(tree => Difference(tree, old))!;

        SharedTree? Around(Refinement centre, double limit, double wantedForSources)
        {
            var forSources = Math.Max(centre.SourceRadius, Math.Min(wantedForSources, limit - centre.ReceiverRadius));
            return centre.Eccentricity <= limit * (1 + EccentricityProblem.Rounding)
                ? new SlackSearch(centre, old, cancellation).Within(forSources, limit - forSources)
                : null;
        }
    }

    /// <summary>The edges that a tree adds to the old one. Of two with as many, the larger drops fewer.</summary>
    private static (int Added, int NegatedSize) Difference(SharedTree tree, bool[] old) =>
        (tree.Edges.Count(edge => !old[edge]), -tree.Edges.Count);

    /// <summary>Of the longest path between members, in the piece of the forest that holds the first.</summary>
    private static (Refinement Centre, double Radius) Midpoint(
        EccentricityProblem problem, bool[] forest, int[] members, CancellationToken cancellation)
    {
        var fromFirst = RootedTree.Of(problem, forest, members[0]);
        var fromEnd = RootedTree.Of(problem, forest, members.MaxBy(member => fromFirst.Depth[member]));
        var node = members.MaxBy(member => fromEnd.Depth[member]);
        var (centre, radius) = (new Centre(node), fromEnd.Depth[node] / 2);
        while (fromEnd.Depth[node] > radius)
        {
            (var edge, node) = (fromEnd.ParentEdge[node], fromEnd.ParentOf(node, problem.Graph));
            var offset = radius - fromEnd.Depth[node];
            centre = offset > 0 ? new Centre(node, edge, offset) : new Centre(node);
        }

        return (new Refinement(problem, centre, cancellation), radius);
    }
}

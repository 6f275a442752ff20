using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Eccentricity;

/// <summary>
/// The optimum of <see cref="KrummeFragopoulou"/> in O(n + m) memory, for where too many members are critical. It tries
/// every node and edge as the centre, with a search from each. Exact; O(m) searches.
/// </summary>
internal static class CentreScan
{
    public static EccentricityOptimum Solve(EccentricityProblem problem, CancellationToken cancellation)
    {
        var (graph, staircase) = (problem.Graph, new Staircase());
        var (best, least) = (new Centre(problem.Sources[0]), double.PositiveInfinity);
        var reached = From(problem.Sources[0]);
        var ahead = (Node: problem.Sources[0], Distance: reached);
        for (var node = 0; node < graph.NodeCount && problem.Receivers.Length > 0; node++)
        {
            if (reached[node] == double.PositiveInfinity)
            {
                continue;
            }

            var here = ahead.Node == node ? ahead.Distance : From(node);
            var atNode = EccentricityOf(here);
            (best, least) = atNode < least ? (new Centre(node), atNode) : (best, least);
            foreach (var arc in graph.ArcsFrom(node))
            {
                // The other end's eccentricity is at most twice the length below this one's.
                var length = problem.Lengths[arc.Edge];
                if (arc.To > node && !Staircase.RulesOut(length, atNode, atNode - (2 * length), least))
                {
                    var there = (ahead = (arc.To, From(arc.To))).Distance;
                    var (inside, offset) = staircase.BestPoint(
                        Points(problem.Sources, here, there), Points(problem.Receivers, here, there), length);
                    (best, least) = inside < least ? (new Centre(node, arc.Edge, offset), inside) : (best, least);
                }
            }
        }

        return new EccentricityOptimum(new Refinement(problem, best, cancellation), problem.Sources, problem.Receivers);

        double[] From(int node) => Distances.From(graph, problem.Lengths, [node], cancellation);

        double EccentricityOf(double[] distance) =>
            problem.Sources.Max(source => distance[source]) + problem.Receivers.Max(receiver => distance[receiver]);
    }

    private static EndDistances[] Points(int[] members, double[] fromA, double[] fromB) =>
        Array.ConvertAll(members, member => new EndDistances(fromA[member], fromB[member]));
}

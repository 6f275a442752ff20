using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Routing.Pareto;

namespace NetDaemon.Algorithms.Routing.Lexicographic;

/// <summary>
/// For each target, the best path from any source by a list of criteria, each settling the ties of those before it
/// (Andreica and Tapus, section 6). The paper's one search over vectors is wrong where a minimum or a maximum comes
/// before another criterion. This settles one criterion at a time, and keeps only the arcs that an optimal path can
/// use. Exact; O(k m log n) for each set of targets that agree on their minima and maxima.
/// </summary>
internal sealed class LexicographicPaths(PathCriterion[] criteria, SearchBudget budget)
{
    /// <summary>The targets that can be reached, in no particular order. Paths are found as they are read.</summary>
    public IEnumerable<(int Target, Route Route)> Find(Graph graph, int[] sources, int[] targets) =>
        targets.Length == 0 ? [] : Settle(0, new Subgraph(graph, sources), [.. targets.Distinct()]);

    /// <param name="part">Every path in it from a source to a target is optimal by the earlier criteria.</param>
    private IEnumerable<(int, Route)> Settle(int stage, Subgraph part, int[] targets)
    {
        var criterion = part.Restrict(criteria[stage]);
        var best = BestScores.From(part.Graph, criterion, part.Sources, targets, budget.Cancellation);
        var reached = targets.Where(best.Reaches);
        if (stage == criteria.Length - 1)
        {
            return reached.Select(target =>
            {
                var edges = best.PathBack(target, out var source);
                Array.Reverse(edges);
                return Found(part, target, source, edges);
            });
        }

        // One set of arcs serves all finite sums, but each bottleneck needs its own.
        return reached
            .GroupBy(target => IsFiniteSum(criterion, best.Score[target]) ? 0 : best.Score[target])
            .SelectMany(alike => Narrow(stage, part, criterion, best.Score, [.. alike]));
    }

    private IEnumerable<(int, Route)> Narrow(
        int stage, Subgraph part, PathCriterion criterion, double[] scores, int[] targets)
    {
        budget.Cancellation.ThrowIfCancellationRequested();
        var worst = targets.Max(target => scores[target]);
        int[] renumbered = [.. Enumerable.Range(0, targets.Length)];
        if (!IsFiniteSum(criterion, worst))
        {
            var within = part.Towards(targets, (from, edge, _) => criterion.Extend(scores[from], edge) <= worst);
            return Settle(stage + 1, within, renumbered);
        }

        // Each later addition may round away a last digit, so a way that is that little longer can still end in a tie.
        var slack = part.Graph.NodeCount * (Math.BitIncrement(worst) - worst);
        var hasNearTies = false;
        var tight = part.Towards(targets, (from, edge, to) =>
        {
            var through = criterion.Extend(scores[from], edge);
            var passes = through <= worst && through - scores[to] <= slack;
            hasNearTies |= passes && through != scores[to];
            return passes;
        });
        return !hasNearTies ? Settle(stage + 1, tight, renumbered)
            : targets.Length > 1 ? targets.SelectMany(target => Narrow(stage, part, criterion, scores, [target]))
            : [SettleNearTies(stage, tight, worst)];
    }

    /// <summary>Whether a near tie ends as a tie depends on the whole path, which takes labels to follow.</summary>
    private (int, Route) SettleNearTies(int stage, Subgraph part, double sum)
    {
        const int Target = 0;
        var remaining = Array.ConvertAll(criteria[stage..], part.Restrict);
        var question = new ParetoQuestion(part.Graph, remaining, part.Sources, [Target])
        {
            Windows = [new PathWindow(PathWindow.WholePath, Criterion: 0, Min: 0, Max: sum)],
            FirstOnly = true,
        };
        var route = ParetoPaths.Find(question, budget.Renewed()).Single();
        return Found(part, Target, route.Source, route.Edges);
    }

    private (int, Route) Found(Subgraph part, int target, int source, int[] edges) =>
        (part.WholeNode(target),
            Route.Along(part.WholeNode(source), Array.ConvertAll(edges, part.WholeEdge), criteria));

    private static bool IsFiniteSum(PathCriterion criterion, double score) =>
        criterion.Fold == Fold.Sum && double.IsFinite(score);
}

using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Routing.Labelling;

namespace NetDaemon.Algorithms.Routing.Pareto;

/// <summary>A question's windows, as rules for its search.</summary>
internal sealed class WindowRules : IWalkRules
{
    private readonly Dictionary<int, Openings[]> _byNode;

    // By criterion and node: the score from which no window ahead can be too late in opening. Null where none can.
    private readonly double[]?[] _lateFrom;

    public WindowRules(ParetoQuestion question, CancellationToken cancellation)
    {
        _byNode = question.Windows.GroupBy(window => window.Node).ToDictionary(
            atNode => atNode.Key,
            atNode => atNode.GroupBy(window => window.Criterion)
                .Select(alike => new Openings(alike.Key, question.Criteria[alike.Key], alike)).ToArray());
        _lateFrom = [.. question.Criteria.Select((_, index) => LateFrom(question, index, cancellation))];
    }

    public bool MayLeave(int node, ReadOnlySpan<double> scores)
    {
        foreach (var openings in _byNode.GetValueOrDefault(node, []))
        {
            if (!openings.Admit(scores[openings.Index]))
            {
                return false;
            }
        }

        return true;
    }

    public bool MayEnd(int node, ReadOnlySpan<double> scores) =>
        MayLeave(node, scores) && MayLeave(PathWindow.WholePath, scores);

    public bool IsEarly(int node, int index, double score) => _lateFrom[index] is { } late && score < late[node];

    /// <summary>The worst score by a criterion with which a path can end at any target.</summary>
    public double Ceiling(int index, int[] targets)
    {
        return Math.Min(At(PathWindow.WholePath), targets.Select(At).DefaultIfEmpty().Max());

        double At(int node) => OpeningsAt(node, index)?.LastClosing ?? double.PositiveInfinity;
    }

    private Openings? OpeningsAt(int node, int index) =>
        Array.Find(_byNode.GetValueOrDefault(node, []), openings => openings.Index == index);

    private double[]? LateFrom(ParetoQuestion question, int index, CancellationToken cancellation)
    {
        var (graph, criterion) = (question.Graph, question.Criteria[index]);
        var lastOpenings = (
            from node in _byNode.Keys
            let score = OpeningsAt(node, index)?.LastOpening
            where score > criterion.Start
            from place in node == PathWindow.WholePath ? question.Targets : [node]
            select (Node: place, Score: score.Value)).ToArray();
        if (lastOpenings.Length == 0)
        {
            return null;
        }

        var latest = lastOpenings.Max(opening => opening.Score);
        return criterion.Fold == Fold.Sum && double.IsFinite(latest)
            ? LessTheWayThere(graph, criterion, lastOpenings, latest, cancellation)
            : Arrays.Filled(graph.NodeCount, latest);
    }

    /// <summary>A sum grows on its way to a window, so far from one it is late enough sooner.</summary>
    private static double[] LessTheWayThere(
        Graph graph, PathCriterion sum, (int Node, double Score)[] openings, double latest,
        CancellationToken cancellation)
    {
        var negated = openings.Select(opening => (opening.Node, -opening.Score));
        var margin = 2 * LowerBound.RoundingIn(graph) * latest;
        return Array.ConvertAll(
            BestScores.From(graph.Reversed, sum, negated, [], cancellation).Score,
            score => double.IsNaN(score) ? 0 : Math.Min(margin - score, latest));
    }
}

using NetDaemon.Algorithms.Routing.Labelling;

namespace NetDaemon.Algorithms.Routing.Pareto;

/// <summary>The best scores with which a path could still end, by a search back from the targets for each.</summary>
internal sealed class TargetOutlook(ParetoQuestion question, Windows windows, CancellationToken cancellation)
{
    private readonly CriterionBound[] _bounds = [.. question.Criteria.Select((criterion, index) => new CriterionBound(
        new LowerBound(question.Graph, criterion, question.Targets, cancellation),
        windows.Ceiling(index),
        CountsAtOnce: criterion.Fold != Fold.Sum
            && !question.Windows.Any(window => window.Criterion == index && window.Node != PathWindow.WholePath)))];

    public bool LeadsToTarget(int node) => _bounds[0].Bound.LeadsToTarget(node);

    public LowerBound BoundBy(int index) => _bounds[index].Bound;

    /// <inheritdoc cref="ISearchGoal.TryRank"/>
    public bool TryEstimate(int node, Span<double> scores, Span<double> best)
    {
        var bounds = _bounds;
        if (!LeadsToTarget(node))
        {
            return false;
        }

        for (var index = 0; index < bounds.Length; index++)
        {
            ref readonly var criterion = ref bounds[index];
            if ((best[index] = criterion.Bound.Of(node, scores[index])) > criterion.Ceiling)
            {
                return false;
            }

            if (criterion.CountsAtOnce)
            {
                scores[index] = best[index];
            }
        }

        return true;
    }

    /// <param name="CountsAtOnce">
    /// A bottleneck that lies ahead on every way may as well be counted now, unless a window on the way would
    /// notice. Labels that differ only in what it will wipe out then cover each other.
    /// </param>
    private readonly record struct CriterionBound(LowerBound Bound, double Ceiling, bool CountsAtOnce);
}

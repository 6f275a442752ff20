using NetDaemon.Algorithms.Routing.Labelling;

namespace NetDaemon.Algorithms.Routing.Pareto;

/// <summary>The best scores with which a path could still end, by a search back from the targets for each.</summary>
internal sealed class TargetOutlook(ParetoQuestion question, Windows windows, CancellationToken cancellation)
{
    private readonly Prospect[] _prospects = [.. question.Criteria.Select((criterion, index) => new Prospect(
        new LowerBound(question.Graph, criterion, question.Targets, cancellation),
        windows.Ceiling(index),
        CountsAtOnce: criterion.Fold != Fold.Sum
            && !question.Windows.Any(window => window.Criterion == index && window.Node != PathWindow.WholePath)))];

    public bool LeadsToTarget(int node) => _prospects[0].Bound.LeadsToTarget(node);

    public LowerBound BoundBy(int index) => _prospects[index].Bound;

    /// <inheritdoc cref="ISearchGoal.TryRank"/>
    public bool TryEstimate(int node, Span<double> scores, Span<double> best)
    {
        var prospects = _prospects;
        if (!LeadsToTarget(node))
        {
            return false;
        }

        for (var index = 0; index < prospects.Length; index++)
        {
            ref readonly var prospect = ref prospects[index];
            if ((best[index] = prospect.Bound.Of(node, scores[index])) > prospect.Ceiling)
            {
                return false;
            }

            if (prospect.CountsAtOnce)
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
    private readonly record struct Prospect(LowerBound Bound, double Ceiling, bool CountsAtOnce);
}

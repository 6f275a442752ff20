using NetDaemon.Algorithms.Routing.Labelling;

namespace NetDaemon.Algorithms.Routing.Pareto;

/// <summary>
/// Collects a front, and drops each label whose best possible scores are covered by a path already found.
/// </summary>
/// <param name="outlook">Null where nothing is known about the way ahead.</param>
internal sealed class ParetoGoal(Labels labels, TargetOutlook? outlook, bool firstOnly, SearchBudget budget)
    : ISearchGoal
{
    private readonly Fronts _found = new(1, labels, byFirstScore: true, budget);
    private readonly List<int> _arrivals = [];

    public bool RanksByFirstScore => true;

    public bool TryRank(int node, Span<double> scores, Span<double> rank) =>
        outlook?.TryEstimate(node, scores, rank) ?? scores.TryCopyTo(rank);

    public bool Wants(ReadOnlySpan<double> rank) => firstOnly
        ? _arrivals.Count == 0 || rank.SequenceCompareTo(labels.Scores(_arrivals[^1])) < 0
        : !_found.Covers(0, rank);

    public void Arrive(int label, ReadOnlySpan<double> scores)
    {
        if (firstOnly ? Wants(scores) : _found.TryAdd(0, label, scores))
        {
            _arrivals.Add(label);
        }
    }

    /// <summary>The front's labels, in the lexicographic order of their scores.</summary>
    public int[] Front()
    {
        // Rounding can let a path arrive just before one that beats it.
        _arrivals.Sort((one, other) => labels.Scores(one).SequenceCompareTo(labels.Scores(other)));
        var front = new Fronts(1, labels, byFirstScore: true, budget);
        return [.. _arrivals.Take(firstOnly ? 1 : int.MaxValue).Where(label =>
        {
            budget.Cancellation.ThrowIfCancellationRequested();
            return front.TryAdd(0, label, labels.Scores(label));
        })];
    }
}

namespace NetDaemon.Algorithms.Routing.Labelling;

/// <summary>
/// The goal of a <see cref="LabelSearch"/>. It gives each label a rank, the best that any path through the label could
/// reach, and the search takes labels in the lexicographic order of their ranks.
/// </summary>
internal interface ISearchGoal
{
    /// <summary>Whether the labels at one node tend to be taken in the order of their first scores.</summary>
    bool RanksByFirstScore { get; }

    /// <summary>False where no path through the label can meet the goal.</summary>
    /// <param name="scores">These may be raised, if that changes the final scores of no path.</param>
    bool TryRank(int node, Span<double> scores, Span<double> rank);

    /// <summary>Whether a label of this rank could still add to what has been found.</summary>
    bool Wants(ReadOnlySpan<double> rank);

    /// <summary>Is called for each label that may end at a target.</summary>
    void Arrive(int label, ReadOnlySpan<double> scores);
}

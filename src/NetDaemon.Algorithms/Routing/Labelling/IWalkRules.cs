namespace NetDaemon.Algorithms.Routing.Labelling;

/// <summary>Where a path may go with which scores. No rule bars a loop at one node: that is a wait.</summary>
internal interface IWalkRules
{
    bool MayLeave(int node, ReadOnlySpan<double> scores);

    bool MayEnd(int node, ReadOnlySpan<double> scores);

    /// <summary>
    /// Whether a score is so low that a rule may yet turn a wanted path away for it. Such a label cannot stand in
    /// for one with a worse score, only for one with the very same.
    /// </summary>
    bool IsEarly(int node, int index, ReadOnlySpan<double> scores);
}

namespace NetDaemon.Algorithms.Routing.Labelling;

/// <summary>
/// Numbered sets of labels, which say whether one of their labels covers some scores. Where labels come in the order of
/// their first scores, that score need not be compared, and the rest make a much smaller skyline. Rounding can upset
/// that order, so it is checked, and the answers are exact in any order.
/// </summary>
internal sealed class Fronts
{
    private readonly Labels _labels;
    private readonly SearchBudget _budget;
    private readonly int _skipped;
    private Pages<Front> _fronts;
    private Pages<(int Label, int Earlier)> _members;

    public Fronts(int count, Labels labels, bool byFirstScore, SearchBudget budget)
    {
        (_labels, _budget, _skipped) = (labels, budget, byFirstScore && labels.Width > 1 ? 1 : 0);
        (_fronts, _members) = (new(1, budget), new(1, budget));
        _members.Add();
        while (_fronts.Count < count)
        {
            Open();
        }
    }

    /// <summary>The number of a new, empty front.</summary>
    public int Open() => _fronts.Add();

    public bool Covers(int number, ReadOnlySpan<double> scores)
    {
        ref var front = ref _fronts[number];
        return front.Skyline.Covers(scores[_skipped..], _budget) && CoversFirstToo(front, scores);
    }

    /// <summary>Adds a label with these scores, unless the front covers it.</summary>
    public bool TryAdd(int number, int label, ReadOnlySpan<double> scores)
    {
        ref var front = ref _fronts[number];
        if (!front.Skyline.Covers(scores[_skipped..], _budget))
        {
            front.Skyline.Add(scores[_skipped..], _budget);
        }
        else if (CoversFirstToo(front, scores))
        {
            return false;
        }

        if (_skipped > 0)
        {
            front.GreatestFirst = front.LastMember == 0 ? scores[0] : double.MaxNative(front.GreatestFirst, scores[0]);
            var member = _members.Add();
            (_members[member], front.LastMember) = ((label, front.LastMember), member);
        }

        return true;
    }

    private bool CoversFirstToo(in Front front, ReadOnlySpan<double> scores) =>
        _skipped == 0 || scores[0] >= front.GreatestFirst || AnyMemberCovers(front.LastMember, scores);

    private bool AnyMemberCovers(int member, ReadOnlySpan<double> scores)
    {
        var compared = 1;
        for (; member != 0 && !Skyline.Covers(_labels.Scores(_members[member].Label), scores); compared++)
        {
            member = _members[member].Earlier;
        }

        _budget.Compare(compared);
        return member != 0;
    }

    private struct Front
    {
        public Skyline Skyline;
        public double GreatestFirst;

        /// <summary>The head of a list through the members; 0 ends it.</summary>
        public int LastMember;
    }
}

using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Routing.Labelling;

/// <summary>
/// Label setting with dominance, for any monotone fold: the expanded graphs of Andreica and Tapus, sections 8 and 9,
/// without their need for small whole numbers. It extends the paths that no other path to the same node is as good
/// as, best rank first. A loop that changes no score is covered by the path before it, so it ends. Exact; the labels
/// can be exponentially many, which the budget bounds.
/// </summary>
internal sealed class LabelSearch
{
    private readonly Labels _labels;
    private readonly IMonotoneFold _fold;
    private readonly ISearchGoal _goal;
    private readonly IWalkRules? _rules;
    private readonly SearchBudget _budget;
    private readonly Fronts _settled;
    private readonly EarlyFronts? _early;
    private readonly Frontier _frontier;
    private readonly bool[] _isTarget;

    // The scores and then the rank of the label that is being built.
    private readonly double[] _draft;

    public LabelSearch(Labels labels, IMonotoneFold fold, ISearchGoal goal, IWalkRules? rules, SearchBudget budget)
    {
        (_labels, _fold, _goal, _rules, _budget) = (labels, fold, goal, rules, budget);
        _settled = new Fronts(labels.Graph.NodeCount, labels, goal.RanksByFirstScore, budget);
        _early = rules is null ? null : new EarlyFronts(rules, _settled, budget);
        _frontier = new Frontier((one, other) => labels.Rank(one).SequenceCompareTo(labels.Rank(other)), budget);
        _isTarget = new bool[labels.Graph.NodeCount];
        _draft = new double[labels.Width + labels.RankWidth];
    }

    public void Run(ReadOnlySpan<int> sources, ReadOnlySpan<int> targets)
    {
        foreach (var target in targets)
        {
            _isTarget[target] = true;
        }

        foreach (var source in sources)
        {
            _fold.Start(_draft.AsSpan(0, _labels.Width));
            Offer(Labels.None, new Arc(source, Edge: -1));
        }

        while (_frontier.TryPop(out var label, out _))
        {
            _budget.Cancellation.ThrowIfCancellationRequested();
            Settle(label);
        }
    }

    private void Settle(int label)
    {
        var (node, lastEdge) = _labels.EndOf(label);
        var scores = _labels.Scores(label);
        if (!_goal.Wants(_labels.Rank(label)) || !_settled.TryAdd(FrontOf(node, scores), label, scores))
        {
            return;
        }

        if (_isTarget[node] && _rules?.MayEnd(node, scores) != false)
        {
            _goal.Arrive(label, scores);
        }

        var mayLeave = _rules?.MayLeave(node, scores) != false;
        var arcs = _labels.Graph.ArcsFrom(node);
        _budget.Compare(arcs.Length);
        foreach (var arc in arcs)
        {
            // Only a rule can make it worth turning back.
            if (_rules is null ? arc.Edge != lastEdge : mayLeave || arc.To == node)
            {
                Offer(label, Follow(node, scores, arc));
            }
        }
    }

    /// <summary>Drafts the scores along an arc and through any corridor behind it, and gives the last arc.</summary>
    private Arc Follow(int start, ReadOnlySpan<double> scores, Arc arc)
    {
        var draft = _draft.AsSpan(0, scores.Length);
        _fold.Extend(scores, arc.Edge, draft);
        for (var edges = 1; _rules is null && edges < Corridors.LongestStep; edges++)
        {
            if (_isTarget[arc.To] || arc.To == start || !_labels.Graph.TryPassThrough(ref arc))
            {
                break;
            }

            _fold.Extend(draft, arc.Edge, draft);
        }

        return arc;
    }

    private void Offer(int parent, Arc end)
    {
        var scores = _draft.AsSpan(0, _labels.Width);
        var rank = _draft.AsSpan(_labels.Width);
        if (_goal.TryRank(end.To, scores, rank) && _goal.Wants(rank)
            && !_settled.Covers(FrontOf(end.To, scores), scores))
        {
            _frontier.Push(_labels.Add(parent, end, _draft), rank[0]);
        }
    }

    private int FrontOf(int node, ReadOnlySpan<double> scores) => _early?.FrontOf(node, scores) ?? node;
}

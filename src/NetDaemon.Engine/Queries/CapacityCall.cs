using NetDaemon.V1;

namespace NetDaemon.Engine.Queries;

/// <summary>
/// One Capacity call. It begins in the forest's turn, which it keeps for no more than about one build of the forest.
/// Whatever is left then, it finishes on a frozen view while the forest goes on. Paths are always left.
/// </summary>
/// <param name="state">
/// The live one, so the call is made on the writer. It may begin once that revision is on disk, and may answer for a
/// later one that another caller has seen there.
/// </param>
internal sealed class CapacityCall(CapacityRequest request, ILiveState state)
{
    private readonly CapacityForest _forest = state.Queries.Capacity(state.Revision);
    private readonly ulong _revision = state.Revision;
    private readonly PairAnswers _pairs = new(request.Pairs, withPaths: false);
    private FewestHops? _paths;
    private ForestView? _frozen;
    private ulong _answeredAt;

    public SemaphoreSlim Turn => _forest.Turn;

    public bool IsDone => _pairs.IsDone && !request.WithPaths;

    public CapacityResponse Response => new() { Revision = _answeredAt, Answers = { _pairs.Answers } };

    /// <summary>
    /// In the forest's turn. False if it needs the long work of <see cref="Begin"/>, in the same turn.
    /// </summary>
    public bool TryBeginQuickly()
    {
        if (!_forest.TryCatchUpQuickly(_revision))
        {
            return false;
        }

        AnswerInTurn(PairAnswers.QuickSteps, CancellationToken.None);
        _frozen = !_pairs.IsDone && _forest.IsFresh ? _forest.Freeze(CancellationToken.None) : null;
        return _pairs.IsDone || _frozen is not null;
    }

    /// <returns>Whether the call is done.</returns>
    public bool Begin(CancellationToken cancellation)
    {
        _forest.CatchUp(_revision, cancellation);
        AnswerInTurn(_forest.IsFresh ? PairAnswers.QuickSteps : long.MaxValue, cancellation);
        _frozen = _pairs.IsDone ? null : _forest.Freeze(cancellation);
        return IsDone;
    }

    /// <summary>After the turn, where the call is not done.</summary>
    public CapacityResponse Finish(CancellationToken cancellation)
    {
        _pairs.Continue(_frozen!, long.MaxValue, cancellation);
        if (_paths is not null)
        {
            _pairs.AddPaths(_paths, cancellation);
        }

        return Response;
    }

    /// <summary>All of the stages at once, where nobody else uses the forest.</summary>
    public CapacityResponse Complete() =>
        (TryBeginQuickly() ? IsDone : Begin(CancellationToken.None)) ? Response : Finish(CancellationToken.None);

    private void AnswerInTurn(long steps, CancellationToken cancellation)
    {
        (_answeredAt, _paths) = (_forest.Revision, request.WithPaths ? _forest.Paths() : null);
        if (_forest.IsFresh)
        {
            _pairs.Continue(_forest.View, steps, cancellation);
        }
        else if (_pairs.LeastStepsLeft <= _forest.Credit)
        {
            _forest.Pay(_pairs.Continue(_forest.View, Math.Min(steps, _forest.Credit), cancellation));
        }
    }
}

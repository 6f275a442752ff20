using NetDaemon.V1;

namespace NetDaemon.Engine.Queries;

/// <summary>One Clearance call, on the forests that fit its revision.</summary>
/// <param name="state">The live one, so the call is made on the writer. It is answered off the writer.</param>
internal sealed class ClearanceCall(ClearanceRequest request, ILiveState state)
{
    private const int QuickAvoided = 1024;

    private readonly ClearanceForests _forests = state.Queries.Clearance();
    private readonly ulong _revision = state.Revision;
    private readonly PairAnswers _pairs = new(request.Pairs, request.WithPaths);

    private ClearanceResponse Response => new() { Revision = _revision, Answers = { _pairs.Answers } };

    /// <summary>Null if it takes long work, which <see cref="Finish"/> does.</summary>
    public ClearanceResponse? TryQuickly()
    {
        if (request.Avoid.Count > QuickAvoided || _forests.For(request.Weight, request.Avoid).Built is not { } view)
        {
            return null;
        }

        _pairs.Continue(view, PairAnswers.QuickSteps, CancellationToken.None);
        return _pairs.IsDone ? Response : null;
    }

    public ClearanceResponse Finish(CancellationToken cancellation)
    {
        _pairs.Continue(_forests.For(request.Weight, request.Avoid).Build(cancellation), long.MaxValue, cancellation);
        return Response;
    }
}

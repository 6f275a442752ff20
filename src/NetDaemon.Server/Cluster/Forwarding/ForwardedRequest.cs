using NetDaemon.Server.Networks;
using NetDaemon.V1;

namespace NetDaemon.Server.Cluster.Forwarding;

/// <summary>A request that has gone to another daemon, and the place for its answer.</summary>
/// <param name="answers">Counts the answer from when it comes until this is disposed of.</param>
internal sealed class ForwardedRequest(ApplyRequest request, OwnerSearch search, Window answers) : IDisposable
{
    private readonly TaskCompletionSource _done = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ApplyResponse _response = new();
    private IDisposable? _shareElsewhere;
    private int _answerBytes;

    public ApplyRequest Request => request;

    public int Bytes { get; } = request.CalculateSize();

    public OwnerSearch Search => search;

    public PendingAnswer Pending => new(_response, _done.Task, this);

    public void Answer(ApplyResponse response)
    {
        _response.MergeFrom(response);
        answers.Add(_answerBytes = response.CalculateSize());
        _done.SetResult();
    }

    public void Fail(Exception error) => _done.SetException(error);

    public async Task AnswerWhenDurableAsync(PendingAnswer answer)
    {
        try
        {
            await answer.Durable;
            _shareElsewhere = answer.BufferShare;
            Answer(answer.Response);
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    public void Dispose()
    {
        answers.Add(-_answerBytes);
        _shareElsewhere?.Dispose();
    }
}

using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

/// <summary>
/// Reads a stream in runs of small requests that have arrived already, so that the writer can fetch the nodes of a
/// whole run from memory at once. It never waits for a request while it holds another.
/// </summary>
/// <param name="isPipelining">Whether earlier requests are unanswered. If not, looking ahead only delays.</param>
internal sealed class RequestRuns(
    IAsyncStreamReader<ApplyRequest> requests, Func<bool> isPipelining, CancellationToken cancellation)
{
    private const int MostEvents = 32;
    private const int MostEventsInSmall = 4;

    private Task<bool>? _next;

    public List<ApplyRequest> Run { get; } = [];

    /// <summary>A read that is still under way. A call must not end before it has.</summary>
    public Task Reading => _next ?? Task.CompletedTask;

    public async ValueTask<bool> MoveNextAsync()
    {
        Run.Clear();
        (var next, _next) = (_next ?? requests.MoveNext(cancellation), null);
        if (!await next)
        {
            return false;
        }

        Run.Add(requests.Current);
        for (var events = 0; IsSmall(Run[^1]) && (events += Run[^1].Events.Count) < MostEvents && isPipelining();)
        {
            _next = requests.MoveNext(cancellation);
            if (_next is not { IsCompletedSuccessfully: true, Result: true })
            {
                break;
            }

            Run.Add(requests.Current);
            _next = null;
        }

        return true;
    }

    private static bool IsSmall(ApplyRequest request) => request.Events.Count is > 0 and <= MostEventsInSmall
        && request.Events[0].KindCase is not (Event.KindOneofCase.CreateTree or Event.KindOneofCase.UpdateMembers);
}

using Grpc.Core;

namespace NetDaemon.Server.Access;

/// <summary>A stream of requests that shows only those that are admitted, and ends when its pass is lost.</summary>
/// <param name="admit">False to pass over a request. It may throw, to end the stream.</param>
internal sealed class CheckedReader<T>(
    IAsyncStreamReader<T> requests, Pass pass, Func<T, CancellationToken, ValueTask<bool>> admit)
    : IAsyncStreamReader<T>, IDisposable
{
    // A handler gives the same token at each read, so linking it once is enough.
    private CancellationToken _given;
    private CancellationTokenSource? _either;

    public T Current => requests.Current;

    public async Task<bool> MoveNext(CancellationToken cancellationToken)
    {
        if (_either is null || cancellationToken != _given)
        {
            _either?.Dispose();
            _given = cancellationToken;
            _either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, pass.Lost);
        }

        var ending = _either.Token;
        while (await requests.MoveNext(ending))
        {
            pass.Lost.ThrowIfCancellationRequested();
            if (await admit(requests.Current, ending))
            {
                return true;
            }
        }

        return false;
    }

    public void Dispose() => _either?.Dispose();
}

using System.Threading.Channels;

namespace NetDaemon.Agent;

/// <summary>Wakes one loop. Rings that come while the loop is busy count as one.</summary>
internal sealed class Bell
{
    private readonly Channel<bool> _rung = Channel.CreateBounded<bool>(1);

    public void Ring() => _rung.Writer.TryWrite(true);

    /// <summary>False where it did not ring in time.</summary>
    public async Task<bool> WaitAsync(TimeSpan patience, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(patience);
        await ((Task)_rung.Reader.WaitToReadAsync(limit.Token).AsTask())
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        return _rung.Reader.TryRead(out _);
    }
}

using System.Threading.Channels;

namespace NetDaemon.Agent.Common;

/// <summary>Wakes one loop. Signals that come while the loop is busy count as one.</summary>
internal sealed class WakeSignal
{
    private readonly Channel<bool> _signals = Channel.CreateBounded<bool>(1);

    public void Set() => _signals.Writer.TryWrite(true);

    /// <summary>False where it was not set in time.</summary>
    public async Task<bool> WaitAsync(TimeSpan patience, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(patience);
        await ((Task)_signals.Reader.WaitToReadAsync(limit.Token).AsTask())
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        return _signals.Reader.TryRead(out _);
    }
}

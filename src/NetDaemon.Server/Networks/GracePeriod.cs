using System.Diagnostics.CodeAnalysis;
using NetDaemon.Engine;

namespace NetDaemon.Server.Networks;

/// <summary>
/// Lets a write go on for a moment after its call has ended, or after the network has begun to close. Giving up costs
/// the trees their caches, which is too much to pay for a request that is nearly done. Only for the network's writer.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "It has a timer only from when it is replaced.")]
internal sealed class GracePeriod
{
    private const int Milliseconds = 100;

    private CancellationTokenSource _closing = new();
    private CancellationTokenSource _over;

    public GracePeriod() => _over = CancellationTokenSource.CreateLinkedTokenSource(_closing.Token);

    /// <summary>Whether writes are given up because the network is about to close.</summary>
    public bool IsClosing => _closing.IsCancellationRequested;

    /// <summary>Gives up each write that runs after a moment, until <see cref="EndClosing"/>. For any thread.</summary>
    public void BeginClosing() => Volatile.Read(ref _closing).CancelAfter(Milliseconds);

    public void EndClosing()
    {
        Volatile.Write(ref _closing, new CancellationTokenSource());
        Renew();
    }

    public Outcome Run<T>(WriteStep<T> step, NetworkEngine engine, T input, CancellationToken call)
    {
        var registration = call.UnsafeRegister(
            static over => ((CancellationTokenSource)over!).CancelAfter(Milliseconds), _over);
        try
        {
            return step(engine, input, _over.Token);
        }
        finally
        {
            registration.Dispose();
            if (call.IsCancellationRequested)
            {
                Renew();
            }
        }
    }

    private void Renew()
    {
        _over.Dispose();
        _over = CancellationTokenSource.CreateLinkedTokenSource(_closing.Token);
    }
}

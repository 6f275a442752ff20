using System.Diagnostics.CodeAnalysis;
using NetDaemon.Engine;

namespace NetDaemon.Server.Networks;

/// <summary>
/// Lets a write go on for a moment after its call has ended. Giving up costs the trees their caches, which is too much
/// to pay for a request that is nearly done. Only for the network's writer.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "It has a timer only from when it is replaced.")]
internal sealed class GracePeriod
{
    private const int Milliseconds = 100;

    private CancellationTokenSource _over = new();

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
                _over.Dispose();
                _over = new CancellationTokenSource();
            }
        }
    }
}

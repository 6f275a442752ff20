using System.Diagnostics.CodeAnalysis;

namespace NetDaemon.Server.Upkeep;

/// <summary>The cores that all networks' upkeep shares. Those who ask for one get it in turn. For any thread.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore holds no handle, and late steps still use it.")]
internal sealed class CoreShare(int cores)
{
    private readonly SemaphoreSlim _free = new(cores);

    public async Task<Lease> TakeAsync(CancellationToken cancellation)
    {
        await _free.WaitAsync(cancellation);
        return new Lease(_free);
    }

    /// <summary>One core, until it is first disposed.</summary>
    internal sealed class Lease(SemaphoreSlim free) : IDisposable
    {
        private int _isReturned;

        public void Dispose()
        {
            if (Interlocked.Exchange(ref _isReturned, 1) == 0)
            {
                free.Release();
            }
        }
    }
}

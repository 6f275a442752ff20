using System.Diagnostics.CodeAnalysis;

namespace NetDaemon.Server.Upkeep;

/// <summary>The cores that all networks' upkeep shares. Those who ask for one get it in turn. For any thread.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore holds no handle, and late steps still use it.")]
internal sealed class CoreShare(int cores)
{
    private readonly SemaphoreSlim _free = new(cores);

    public Claim NewClaim() => new(_free);

    /// <summary>One caller's core, which it may give back and take again.</summary>
    internal sealed class Claim(SemaphoreSlim free) : IDisposable
    {
        private bool _isHeld;

        public async Task HoldAsync(CancellationToken cancellation)
        {
            if (!_isHeld)
            {
                await free.WaitAsync(cancellation);
                _isHeld = true;
            }
        }

        public void Release()
        {
            if (_isHeld)
            {
                _isHeld = false;
                free.Release();
            }
        }

        public void Dispose() => Release();
    }
}

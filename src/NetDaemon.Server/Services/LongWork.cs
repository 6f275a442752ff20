using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NetDaemon.Engine;

namespace NetDaemon.Server.Services;

/// <summary>
/// Runs what may take long, on a fork. Only so many run at once, since each may need as much memory as its network.
/// </summary>
internal sealed class LongWork(IHostApplicationLifetime lifetime) : IDisposable
{
    private const int MostOptimizing = 16;

    private readonly SemaphoreSlim _places = new(4 * Environment.ProcessorCount);
    private readonly SemaphoreSlim _optimizing = new(MostOptimizing);

    /// <summary>An optimisation runs against the clock, so it is refused rather than made to wait.</summary>
    public IDisposable TakePlaceToOptimize() => _optimizing.Wait(0)
        ? new Place(_optimizing)
        : throw RejectedException.Exhausted("Optimize", null, $"at most {MostOptimizing} may run at once");

    /// <summary>The work's token is cancelled when the caller goes, or the daemon stops.</summary>
    public async Task<T> RunAsync<T>(ServerCallContext context, Func<CancellationToken, T> work)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(
            context.CancellationToken, lifetime.ApplicationStopping);
        await _places.WaitAsync(ending.Token);
        try
        {
            return await OwnThread.Run(() => work(ending.Token));
        }
        finally
        {
            _places.Release();
        }
    }

    public void Dispose()
    {
        _places.Dispose();
        _optimizing.Dispose();
    }

    private sealed class Place(SemaphoreSlim places) : IDisposable
    {
        public void Dispose() => places.Release();
    }
}

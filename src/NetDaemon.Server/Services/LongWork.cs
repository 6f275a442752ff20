using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NetDaemon.Server.Common;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Transport;

namespace NetDaemon.Server.Services;

/// <summary>
/// Runs what may take long, on a fork. Only so many run at once, since each may need as much memory as its network.
/// </summary>
internal sealed class LongWork(DaemonOptions options, HeapReserve reserve, IHostApplicationLifetime lifetime)
    : IDisposable
{
    private readonly SemaphoreSlim _threads = new(options.SearchThreads);
    private readonly ConcurrencyLimit _searches = new(options.Searches, "search", "searches may run or wait");
    private readonly ConcurrencyLimit _optimizations = new(options.Optimizations, "Optimize", "may run");

    /// <summary>An optimisation runs against the clock, so it is refused rather than made to wait.</summary>
    public IDisposable TakePlaceToOptimize()
    {
        reserve.RequireRoomFor(0);
        return _optimizations.Take();
    }

    /// <summary>The work's token is cancelled when the caller goes, or the daemon stops.</summary>
    public async Task<T> RunAsync<T>(ServerCallContext context, Func<CancellationToken, T> work)
    {
        using var place = _searches.Take();
        using var ending = lifetime.EndingOf(context);
        await _threads.WaitAsync(ending.Token);
        try
        {
            reserve.RequireRoomFor(0);
            return await OwnThread.Run(() => work(ending.Token));
        }
        finally
        {
            _threads.Release();
        }
    }

    public void Dispose() => _threads.Dispose();
}

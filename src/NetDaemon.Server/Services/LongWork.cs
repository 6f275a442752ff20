using Grpc.Core;
using Microsoft.Extensions.Hosting;

namespace NetDaemon.Server.Services;

/// <summary>
/// Runs what may take long, on a fork. It gets a thread of its own, because the pool's threads carry the events,
/// and only so many run at once, because each may need as much memory as its network.
/// </summary>
internal sealed class LongWork(IHostApplicationLifetime lifetime) : IDisposable
{
    private readonly SemaphoreSlim _places = new(4 * Environment.ProcessorCount);

    /// <summary>The work's token is cancelled when the caller goes, or the daemon stops.</summary>
    public async Task<T> RunAsync<T>(ServerCallContext context, Func<CancellationToken, T> work)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
        await _places.WaitAsync(ending.Token);
        try
        {
            const TaskCreationOptions OwnThread = TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;
            return await Task.Factory.StartNew(() => work(ending.Token), ending.Token, OwnThread, TaskScheduler.Default);
        }
        finally
        {
            _places.Release();
        }
    }

    public void Dispose() => _places.Dispose();
}

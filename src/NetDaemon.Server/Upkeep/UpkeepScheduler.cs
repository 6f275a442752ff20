using System.Collections.Concurrent;
using Microsoft.Extensions.Hosting;
using NetDaemon.Engine;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Telemetry;

namespace NetDaemon.Server.Upkeep;

/// <summary>
/// Gives each network that this daemon writes to its <see cref="NetworkUpkeep"/>. It polls nothing: a network's writes
/// wake its upkeep.
/// </summary>
internal sealed class UpkeepScheduler : IHostedService, IWriteObserver, IDisposable
{
    private readonly ConcurrentDictionary<NetworkHost, NetworkUpkeep> _networks = new();
    private readonly CancellationTokenSource _stopping = new();
    private readonly NetworkRegistry _registry;
    private readonly UpkeepContext _context;

    public UpkeepScheduler(NetworkRegistry registry, FailureLog failures)
    {
        (_registry, _context) = (registry, new UpkeepContext(registry.Context, failures, _stopping.Token));
        registry.Context.Observer = this;
    }

    /// <summary>Ends when no step that is under way now is any more.</summary>
    public Task Idle => Task.WhenAll(_networks.Values.Select(network => network.Idle));

    public Task StartAsync(CancellationToken cancellationToken)
    {
        _ = _registry.Recovered.ContinueWith(
            _ => _registry.All.Where(host => host.IsOwned).ToList().ForEach(BeganWriting),
            _context.Stopping,
            TaskContinuationOptions.OnlyOnRanToCompletion,
            TaskScheduler.Default);
        return Task.CompletedTask;
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await _stopping.CancelAsync();
        await Idle.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void BeganWriting(NetworkHost host)
    {
        var added = new NetworkUpkeep(host, _context);
        var network = _networks.GetOrAdd(host, added);
        if (network == added)
        {
            host.Closed.Register(() =>
            {
                _networks.TryRemove(host, out _);
                added.Dispose();
            });
        }

        network.Begin();
    }

    public void Wrote(NetworkHost host, Outcome outcome) => _networks.GetValueOrDefault(host)?.Follow(outcome);

    public void Dispose() => _stopping.Cancel();
}

using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Common;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Optimizing;

/// <summary>
/// Optimises the capacitated trees of networks that have had no request for a while, one at a time and on one core.
/// A tree gets at most so many moves in any minute, and is left alone once a search finds nothing.
/// </summary>
internal sealed class IdleOptimizer(NetworkRegistry networks, DaemonOptions options, ILogger<IdleOptimizer> logger)
    : BackgroundService
{
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private Dictionary<NetworkHost, Watched> _watched = [];

    /// <summary>Looks at every network once. One that is where it was at the last look is idle.</summary>
    public async Task LookAsync(CancellationToken stopping)
    {
        _watched = networks.All.Where(host => host.IsOwned)
            .ToDictionary(host => host, host => _watched.GetValueOrDefault(host) ?? new Watched());
        foreach (var (host, watched) in _watched)
        {
            try
            {
                await LookAsync(host, watched, stopping);
            }
            catch (Exception error) when (error is RejectedException or JournalException or RpcException)
            {
                // The tree or the network went meanwhile, or the host has logged why it cannot be written.
            }
            catch (Exception fault) when (fault is not OperationCanceledException)
            {
                logger.RequestFaulted(host.Header.Network.Name, fault);
            }
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (options.IdleMovesPerMinute > 0)
        {
            await Task.Delay(Quiet, options.Time, stoppingToken);
            await LookAsync(stoppingToken);
        }
    }

    private async Task LookAsync(NetworkHost host, Watched watched, CancellationToken stopping)
    {
        if (watched.Revision != host.History.Head)
        {
            watched.Revision = host.History.Head;
            watched.Unsettled = null;
            return;
        }

        watched.Unsettled ??= await host.ReadAsync(engine => OptimizableTreesOf(engine.State), stopping);
        watched.Spent.RemoveAll(spent => options.Time.GetElapsedTime(spent.Time) >= Minute);
        foreach (var tree in watched.Unsettled.ToList().TakeWhile(_ => watched.Revision == host.History.Head))
        {
            var left = options.IdleMovesPerMinute
                - (uint)watched.Spent.Where(spent => spent.Tree == tree).Sum(spent => spent.Moves);
            if (left > 0)
            {
                var request = new OptimizeRequest
                {
                    Tree = tree,
                    Seconds = 1,
                    MaxMoves = left,
                    Seed = host.History.Head,
                };
                var result = await OptimizeCall.RunAsync(host, request, threads: 1, _ => Task.CompletedTask, stopping);
                if (result.HasRevision)
                {
                    watched.Spent.Add((tree, options.Time.GetTimestamp(), result.Moves));
                    watched.Revision++;
                }
                else if (left == options.IdleMovesPerMinute)
                {
                    watched.Unsettled.Remove(tree);
                }
            }
        }
    }

    private static List<string> OptimizableTreesOf(NetworkState state)
    {
        List<string> names = [];
        foreach (var tree in state.Trees)
        {
            names.AddRange(tree.Definition.Traits.IsExact ? [] : [tree.Name]);
        }

        return names;
    }

    private sealed class Watched
    {
        /// <summary>As of the last look, with the optimizer's own commits since.</summary>
        public ulong? Revision { get; set; }

        /// <summary>The trees that may still gain; null until the network is idle.</summary>
        public List<string>? Unsettled { get; set; }

        public List<(string Tree, long Time, uint Moves)> Spent { get; } = [];
    }
}

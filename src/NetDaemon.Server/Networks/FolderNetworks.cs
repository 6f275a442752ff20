using System.Collections.Concurrent;
using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Server.Access;
using NetDaemon.Server.Common;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Networks;

/// <summary>The networks of a daemon on its own, which are those in its journal.</summary>
internal sealed class FolderNetworks(HostContext context) : INetworkStore
{
    private const int NodesWorthWarming = 50_000;

    private readonly ConcurrentDictionary<string, NetworkHost> _hosts = new();
    private readonly TaskCompletionSource _recovered = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Recovered => _recovered.Task;

    public IEnumerable<NetworkHost> Hosts => _hosts.Values;

    public int Count => _hosts.Count;

    /// <summary>Reads every network from the journal, one on each core. It comes before any other call.</summary>
    public async Task RecoverAsync()
    {
        try
        {
            var pending = new ConcurrentQueue<StoredNetwork>(context.Journal.ReadNetworks());
            var threads = Enumerable.Range(0, Math.Min(pending.Count, Environment.ProcessorCount));
            await Task.WhenAll(threads.Select(_ => OwnThread.Run(() => RecoverFrom(pending))));
            _recovered.SetResult();
            _ = Task.Run(WarmLargeNetworksAsync);
        }
        finally
        {
            _recovered.TrySetCanceled();
        }
    }

    public NetworkHost? Find(string name) => _hosts.GetValueOrDefault(name);

    public Task CatchUpAsync(string? name, CancellationToken cancellation) => Task.CompletedTask;

    public IApplyRoute OpenRoute(ServerCallContext caller) => new LocalRoute(this, Pass.Of(caller));

    public async Task<NetworkHost> AddAsync(NetworkHeader header, Content? content)
    {
        var copy = new NetworkCopy(header, context);
        var host = new NetworkHost(copy, new SoleOwnership(copy));
        try
        {
            if (content is not null)
            {
                var bytes = await context.Journal.SaveSnapshotAsync(header.History, 1, content.Parts);
                copy.Adopt(content.Engine, new StoredNetwork(header, 1, bytes));
            }

            // The header goes last: until it is on disk, the snapshot belongs to no network.
            await context.Journal.CreateAsync(header);
            return _hosts[copy.Name] = host;
        }
        catch (Exception error) when (content is not null || error is not JournalException)
        {
            await DiscardAsync(header);
            throw;
        }
    }

    public async Task DeleteAsync(NetworkHost host)
    {
        await context.Journal.DeleteAsync(host.Header.History);
        _hosts.TryRemove(new(host.Name, host));
    }

    private void RecoverFrom(ConcurrentQueue<StoredNetwork> pending)
    {
        try
        {
            while (pending.TryDequeue(out var stored))
            {
                var (start, copy) = (Stopwatch.GetTimestamp(), new NetworkCopy(stored.Header, context));
                copy.Load(stored);
                _hosts[copy.Name] = new NetworkHost(copy, new SoleOwnership(copy));
                var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
                context.Logger.NetworkRecovered(copy.Name, copy.History.Head, seconds);
            }
        }
        finally
        {
            // After a fault the start fails, so the other threads need not go on.
            pending.Clear();
        }
    }

    /// <summary>The first failure after a restart should not wait while a large tree's index is built.</summary>
    private async Task WarmLargeNetworksAsync()
    {
        foreach (var host in Hosts.Where(host => host.Status.Nodes >= NodesWorthWarming))
        {
            try
            {
                await host.PlanAsync(engine => Warmed(engine.State, host.Closed), host.Closed);
            }
            catch (Exception) when (host.Closed.IsCancellationRequested)
            {
                // The network was deleted, or the daemon is stopping.
            }
            catch (Exception error)
            {
                context.Logger.WarmingFailed(host.Name, error.Message);
            }
        }

        static bool Warmed(NetworkState state, CancellationToken cancellation)
        {
            state.PrepareKeepers(cancellation);
            return true;
        }
    }

    private async Task DiscardAsync(NetworkHeader header)
    {
        try
        {
            await context.Journal.DeleteAsync(header.History);
        }
        catch (JournalException failure)
        {
            context.Logger.DiscardFailed(header.Network.Name, failure.Message);
        }
    }
}

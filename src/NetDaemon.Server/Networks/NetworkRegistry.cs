using System.Collections.Concurrent;
using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Networks;

/// <summary>A daemon's networks by name. For any thread.</summary>
internal sealed class NetworkRegistry
{
    private readonly HostContext _context;
    private readonly ConcurrentDictionary<string, NetworkHost> _hosts = new();

    // The names being created or deleted, each with the task that ends when that is over.
    private readonly ConcurrentDictionary<string, Task> _changing = new();
    private readonly TaskCompletionSource _recovered = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _count;

    public NetworkRegistry(HostContext context) => _context = context;

    /// <summary>Ends when <see cref="Recover"/> does, and is cancelled where that fails.</summary>
    public Task Recovered => _recovered.Task;

    public IEnumerable<NetworkHost> All =>
        _hosts.ToArray().OrderBy(host => host.Key, StringComparer.Ordinal).Select(host => host.Value);

    /// <summary>Reads every network from the journal. It comes before any other call.</summary>
    public void Recover()
    {
        try
        {
            foreach (var stored in _context.Journal.ReadNetworks())
            {
                _hosts[stored.Header.Network.Name] = new NetworkHost(stored, _context);
            }

            _count = _hosts.Count;
            _recovered.SetResult();
        }
        finally
        {
            _recovered.TrySetCanceled();
        }
    }

    public NetworkHost Get(string name, string field = "network") =>
        _hosts.GetValueOrDefault(name) ?? throw (name.Length == 0
            ? RejectedException.Invalid(field, name, "must not be empty")
            : RejectedException.NotFound(field, name, "there is no such network"));

    /// <summary>
    /// Checks a network that is to be created. A load asks before it starts; the name is not held for it.
    /// </summary>
    public void RequireNew(Network? given)
    {
        var network = Valid(given);
        if (_hosts.ContainsKey(network.Name))
        {
            throw RejectedException.Because(
                StatusCode.AlreadyExists, "network.name", network.Name, "a network has this name already");
        }
    }

    /// <param name="content">
    /// The snapshot that it starts from, at revision 1. Without one it is empty, at revision 0.
    /// </param>
    public Task<NetworkHost> CreateAsync(Network? given, IEnumerable<SnapshotPart>? content = null)
    {
        var network = Valid(given);
        return ChangeAsync(network.Name, async () =>
        {
            RequireNew(network);
            try
            {
                return Interlocked.Increment(ref _count) <= _context.Options.Networks
                    ? _hosts[network.Name] = await StoreAsync(network, content)
                    : throw RejectedException.Exhausted(
                        "network.name", network.Name, $"a daemon holds at most {_context.Options.Networks} networks");
            }
            catch
            {
                Interlocked.Decrement(ref _count);
                throw;
            }
        });
    }

    public Task DeleteAsync(string name) => ChangeAsync(name, async () =>
    {
        var host = Get(name, "name");
        var gone = RejectedException.NotFound("network", name, "the network was deleted");
        await host.CloseAsync(gone, () => _context.Journal.DeleteAsync(host.Header.History));
        Interlocked.Decrement(ref _count);
        return _hosts.TryRemove(name, out _);
    });

    /// <summary>Finishes what each network has accepted.</summary>
    public Task CloseAsync() =>
        Task.WhenAll(All.Select(host => host.CloseAsync(Calls.Stopping(), () => Task.CompletedTask)));

    private static Network Valid(Network? given)
    {
        var network = Require.Given("network", given);
        Require.Name("network.name", network.Name);
        Require.Known("network.geometry", network.Geometry);
        return network;
    }

    private async Task<NetworkHost> StoreAsync(Network network, IEnumerable<SnapshotPart>? content)
    {
        var header = new NetworkHeader { Network = network, History = Guid.NewGuid().ToString("N") };
        try
        {
            // The header goes last: until it is on disk, the snapshot belongs to no network.
            var parts = content?.Select(part => part.ToByteArray());
            var stored = parts is null
                ? new StoredNetwork(header, 0, 0)
                : new StoredNetwork(header, 1, await _context.Journal.SaveSnapshotAsync(header.History, 1, parts));
            await _context.Journal.CreateAsync(header);

            // Reading a large network back takes seconds, and the pool's threads carry the other networks' events.
            var thread = content is null ? TaskCreationOptions.None : TaskCreationOptions.LongRunning;
            return await Task.Factory.StartNew(
                () => new NetworkHost(stored, _context), default, thread, TaskScheduler.Default);
        }
        catch when (content is not null)
        {
            await _context.Journal.DeleteAsync(header.History).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    /// <summary>One change at a time for each name, while those of different names share a flush.</summary>
    private async Task<T> ChangeAsync<T>(string name, Func<Task<T>> change)
    {
        var over = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        while (_changing.GetOrAdd(name, over.Task) is var other && other != over.Task)
        {
            await other;
        }

        try
        {
            return await change();
        }
        finally
        {
            _changing.TryRemove(name, out _);
            over.SetResult();
        }
    }
}

using System.Collections.Concurrent;
using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Networks;

/// <summary>A daemon's networks by name, recovered from the journal when it is made. For any thread.</summary>
internal sealed class NetworkRegistry
{
    private readonly HostContext _context;
    private readonly ConcurrentDictionary<string, NetworkHost> _hosts = new();

    // The names being created or deleted, each with the task that ends when that is over.
    private readonly ConcurrentDictionary<string, Task> _changing = new();
    private int _count;

    public NetworkRegistry(HostContext context)
    {
        _context = context;
        foreach (var stored in context.Journal.ReadNetworks())
        {
            _hosts[stored.Header.Network.Name] = new NetworkHost(stored, context);
        }

        _count = _hosts.Count;
    }

    public IEnumerable<NetworkHost> All => _hosts.ToArray().OrderBy(host => host.Key, StringComparer.Ordinal).Select(host => host.Value);

    public NetworkHost Get(string name, string field = "network") => _hosts.GetValueOrDefault(name) ?? throw (name.Length == 0
        ? RejectedException.Invalid(field, name, "must not be empty")
        : RejectedException.NotFound(field, name, "there is no such network"));

    public Task<NetworkHost> CreateAsync(Network? given)
    {
        var network = Require.Given("network", given);
        Require.Name("network.name", network.Name);
        Require.Known("network.geometry", network.Geometry);
        return ChangeAsync(network.Name, async () =>
        {
            if (_hosts.ContainsKey(network.Name))
            {
                throw RejectedException.Because(StatusCode.AlreadyExists, "network.name", network.Name, "a network has this name already");
            }

            try
            {
                return Interlocked.Increment(ref _count) <= _context.Options.Networks
                    ? _hosts[network.Name] = await StoreAsync(network)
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
    public Task CloseAsync() => Task.WhenAll(All.Select(host => host.CloseAsync(Calls.Stopping(), () => Task.CompletedTask)));

    private async Task<NetworkHost> StoreAsync(Network network)
    {
        var header = new NetworkHeader { Network = network, History = Guid.NewGuid().ToString("N") };
        await _context.Journal.CreateAsync(header);
        return new NetworkHost(new StoredNetwork(header, 0, 0), _context);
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

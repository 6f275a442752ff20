using System.Collections.Concurrent;
using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Server.Access;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Networks;

/// <summary>A daemon's networks by name. For any thread.</summary>
internal class NetworkRegistry(HostContext context)
{
    // The names being created or deleted, each with the task that ends when that is over.
    private readonly ConcurrentDictionary<string, Task> _changing = new();
    private readonly HashSet<string> _creating = [];
    private readonly TaskCompletionSource _recovered = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public HostContext Context { get; } = context;

    /// <summary>Ends when <see cref="Recover"/> does, and is cancelled where that fails.</summary>
    public Task Recovered => _recovered.Task;

    public IEnumerable<NetworkHost> All =>
        Hosts.ToArray().OrderBy(host => host.Key, StringComparer.Ordinal).Select(host => host.Value);

    protected ConcurrentDictionary<string, NetworkHost> Hosts { get; } = new();

    public static RejectedException Missing(string name, string field = "network") => name.Length == 0
        ? RejectedException.Invalid(field, name, "must not be empty")
        : RejectedException.NotFound(field, name, "there is no such network");

    /// <summary>Reads every network from the journal. It comes before any other call.</summary>
    public void Recover()
    {
        try
        {
            foreach (var stored in ReadNetworks())
            {
                var start = Stopwatch.GetTimestamp();
                var host = Hosts[stored.Header.Network.Name] = new NetworkHost(stored, Context);
                var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
                Context.Logger.NetworkRecovered(host.Name, host.History.Head, seconds);
            }

            _recovered.SetResult();
        }
        finally
        {
            _recovered.TrySetCanceled();
        }
    }

    public NetworkHost Get(string name, string field = "network") =>
        Hosts.GetValueOrDefault(name) ?? throw Missing(name, field);

    /// <summary>
    /// Ends when this daemon knows of every network, and holds every write to the named one, that any daemon had
    /// acknowledged before the call. The handler of an RPC with one request begins after this.
    /// </summary>
    public virtual Task CatchUpAsync(string? name, CancellationToken cancellation) => Task.CompletedTask;

    public virtual IApplyRoute OpenRoute(ServerCallContext caller) => new LocalRoute(this, Pass.Of(caller));

    /// <summary>
    /// Checks a network that is to be created. A load asks before it starts; the name is not held for it.
    /// </summary>
    public void RequireNew(Network? given)
    {
        if (Hosts.ContainsKey(Valid(given).Name))
        {
            throw Taken(given!.Name);
        }
    }

    /// <param name="content">Without any it is empty, at revision 0.</param>
    public Task<NetworkHost> CreateAsync(Network? given, Content? content = null)
    {
        var network = Valid(given);
        return ChangeAsync(network.Name, async () =>
        {
            RequireNew(network);
            TakePlace(network.Name);
            try
            {
                var header = new NetworkHeader { Network = network, History = Guid.NewGuid().ToString("N") };
                var host = await StoreAsync(header, content);
                Context.Logger.NetworkCreated(network.Name, content is null ? 0UL : 1);
                return host;
            }
            finally
            {
                lock (_creating)
                {
                    _creating.Remove(network.Name);
                }
            }
        });
    }

    public Task DeleteAsync(string name) => ChangeAsync(name, async () =>
    {
        var host = Get(name, "name");
        await host.CloseAsync(Deletion(name), () => Context.Journal.DeleteAsync(host.Header.History));
        Context.Logger.NetworkDeleted(name);
        return Hosts.TryRemove(new(name, host));
    });

    /// <summary>Finishes what each network has accepted.</summary>
    public Task CloseAsync() =>
        Task.WhenAll(All.Select(host => host.CloseAsync(Calls.Stopping(), () => Task.CompletedTask)));

    protected static RejectedException Taken(string name) =>
        RejectedException.Because(StatusCode.AlreadyExists, "network.name", name, "a network has this name already");

    protected static RejectedException Deletion(string name) =>
        RejectedException.NotFound("network", name, "the network was deleted");

    protected RejectedException Full(string name) => RejectedException.Exhausted(
        "network.name", name, $"a daemon holds at most {Context.Options.Networks} networks");

    protected virtual IReadOnlyList<StoredNetwork> ReadNetworks() => Context.Journal.ReadNetworks();

    /// <summary>Adds a network to the journal, and then to the hosts.</summary>
    protected virtual async Task<NetworkHost> StoreAsync(NetworkHeader header, Content? content)
    {
        try
        {
            // The header goes last: until it is on disk, the snapshot belongs to no network.
            var stored = content is null
                ? new StoredNetwork(header, 0, 0)
                : new(header, 1, await Context.Journal.SaveSnapshotAsync(header.History, 1, content.Parts));
            await Context.Journal.CreateAsync(header);
            return Hosts[header.Network.Name] = new NetworkHost(stored, Context, content?.Engine);
        }
        catch when (content is not null)
        {
            await Context.Journal.DeleteAsync(header.History).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    private static Network Valid(Network? given)
    {
        var network = Require.Given("network", given);
        Require.Name("network.name", network.Name);
        Require.Known("network.geometry", network.Geometry);
        return network;
    }

    private void TakePlace(string name)
    {
        var most = Context.Options.Networks;
        lock (_creating)
        {
            // For a moment, a new network is in both.
            if (Hosts.Count + _creating.Count >= most && _creating.Union(Hosts.Keys).Count() >= most)
            {
                throw Full(name);
            }

            _creating.Add(name);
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

using System.Collections.Concurrent;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Common;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Networks;

/// <summary>Finds, creates and deletes a daemon's networks. For any thread.</summary>
internal sealed class NetworkRegistry(HostContext context, INetworkStore store)
{
    // The names being created or deleted, each with the task that ends when that is over.
    private readonly ConcurrentDictionary<string, Task> _changing = new();
    private readonly HashSet<string> _creating = [];

    public HostContext Context => context;

    /// <inheritdoc cref="INetworkStore.Recovered"/>
    public Task Recovered => store.Recovered;

    public IEnumerable<NetworkHost> All => store.Hosts.OrderBy(host => host.Name, StringComparer.Ordinal);

    public NetworkHost Get(string name, string field = "network") =>
        store.Find(name) ?? throw NetworkRejections.Missing(name, field);

    /// <inheritdoc cref="INetworkStore.CatchUpAsync"/>
    public Task CatchUpAsync(string? name, CancellationToken cancellation) => store.CatchUpAsync(name, cancellation);

    public IApplyRoute OpenRoute(ServerCallContext caller) => store.OpenRoute(caller);

    /// <summary>
    /// Checks a network that is to be created. A load asks before it starts; the name is not held for it.
    /// </summary>
    public void RequireNew(Network? given)
    {
        if (store.Find(Valid(given).Name) is not null)
        {
            throw NetworkRejections.Taken(given!.Name);
        }
    }

    /// <param name="content">Without any it is empty, at revision 0.</param>
    public Task<NetworkHost> CreateAsync(Network? given, Content? content = null)
    {
        var network = Valid(given);
        return ChangeAsync(network.Name, async () =>
        {
            RequireNew(network);
            context.Limits.Memory?.RequireRoomFor(0);
            TakePlace(network.Name);
            try
            {
                var header = new NetworkHeader { Network = network, History = Guid.NewGuid().ToString("N") };
                if (content is not null)
                {
                    await context.RaiseFormatAsync(NeededFormat.Of(content.Engine.State));
                    header.LoadTime = Timestamp.FromDateTimeOffset(context.Options.Time.GetUtcNow());
                    header.LoadAuthor = content.Author ?? "";
                }

                var host = await store.AddAsync(header, content);
                context.Logger.NetworkCreated(network.Name, content is null ? 0UL : 1);
                context.Observer?.BeganWriting(host);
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
        await host.CloseAsync(NetworkRejections.Deleted(name), () => store.DeleteAsync(host));
        context.Logger.NetworkDeleted(name);
        return host;
    });

    /// <summary>Finishes what each network has accepted.</summary>
    public Task CloseAsync() =>
        Task.WhenAll(All.Select(host => host.CloseAsync(CallErrors.Stopping(), () => Task.CompletedTask)));

    private static Network Valid(Network? given)
    {
        var network = Require.Given("network", given);
        Require.Name("network.name", network.Name);
        Require.Known("network.geometry", network.Geometry);
        return network;
    }

    private void TakePlace(string name)
    {
        var most = context.Options.Networks;
        lock (_creating)
        {
            // For a moment, a new network is in both.
            if (store.Count + _creating.Count >= most
                && _creating.Union(store.Hosts.Select(host => host.Name)).Count() >= most)
            {
                throw NetworkRejections.TooMany(name, most);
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

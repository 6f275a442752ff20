using Grpc.Core;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Networks;

/// <summary>Where a daemon's networks come from: its data folder, or a cluster. For any thread.</summary>
internal interface INetworkStore
{
    /// <summary>Ends when calls may begin, and is cancelled where the daemon cannot start.</summary>
    Task Recovered { get; }

    /// <summary>In no particular order.</summary>
    IEnumerable<NetworkHost> Hosts { get; }

    int Count { get; }

    NetworkHost? Find(string name);

    /// <summary>
    /// Ends when this daemon knows of every network, and holds every write to the named one, that any daemon had
    /// acknowledged before the call. The handler of an RPC with one request begins after this.
    /// </summary>
    Task CatchUpAsync(string? name, CancellationToken cancellation);

    IApplyRoute OpenRoute(ServerCallContext caller);

    /// <summary>Adds a network to the journal, and then to the hosts.</summary>
    Task<NetworkHost> AddAsync(NetworkHeader header, Content? content);

    /// <summary>Deletes a network from the journal, and then from the hosts. The caller holds its turn.</summary>
    Task DeleteAsync(NetworkHost host);
}

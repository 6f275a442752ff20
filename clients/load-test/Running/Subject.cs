using NetDaemon.LoadTest.Wire;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Running;

/// <summary>The daemon under test.</summary>
/// <param name="Networks">For creating and deleting networks.</param>
/// <param name="Connect">Makes a new connection, for the load.</param>
internal sealed record Subject(Uri Address, NetworkService.NetworkServiceClient Networks, Func<Peer> Connect)
{
    /// <summary>Set for a daemon that is there for this run alone, and whose data goes with it.</summary>
    public OwnDaemon? Own { get; init; }
}

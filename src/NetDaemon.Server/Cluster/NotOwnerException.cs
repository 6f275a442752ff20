using Grpc.Core;

namespace NetDaemon.Server.Cluster;

/// <summary>
/// This daemon does not own the network, and has done nothing with whatever it has left unanswered. Its trailer tells
/// a daemon that passed the call on that it may try the new owner.
/// </summary>
internal sealed class NotOwnerException() : RpcException(
    new Status(StatusCode.Unavailable, "The network is changing its owner."), new Metadata { { Trailer, "true" } })
{
    public const string Trailer = "netd-untouched";
}

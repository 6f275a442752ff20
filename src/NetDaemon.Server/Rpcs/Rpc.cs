using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace NetDaemon.Server.Rpcs;

/// <summary>The networks on which a caller needs a right.</summary>
internal enum RightScope
{
    OneNetwork,
    SomeNetwork,
    AllNetworks,
}

/// <summary>Which daemon of a cluster serves a call, and when.</summary>
internal enum Served
{
    /// <summary>The one that was called, at once. The handler does whatever else is needed.</summary>
    AtOnce,

    /// <summary>The one that was called, once it knows of every network.</summary>
    OnceListed,

    /// <summary>The one that was called, once it holds every acknowledged write to the network.</summary>
    OnceCaughtUp,

    /// <summary>The network's owner.</summary>
    ByOwner,

    /// <summary>The owner. The call is safe to repeat, so it follows the network through a failover.</summary>
    ByOwnerRepeatably,

    /// <summary>The owner, or any daemon where there is none. The network need not be readable.</summary>
    ByOwnerIfAny,
}

/// <summary>What the daemon must know of an RPC, apart from its handler.</summary>
/// <param name="Http">Null for one that has no HTTP route.</param>
internal sealed record Rpc(MethodDescriptor Method, Right Right, Served Served, HttpRule? Http)
{
    public RightScope Scope { get; init; }

    /// <summary>The network that a request is about. For a stream of requests, that of one of them.</summary>
    public Func<IMessage, string> NetworkOf { get; init; } =
        request => (string)Method.InputType.FindFieldByName("network").Accessor.GetValue(request);

    /// <summary>
    /// The node whose token will do for a request, given the caller's node; null for none. The request is null when a
    /// stream is opened.
    /// </summary>
    public Func<IMessage?, string?, string?> NodeOf { get; init; } = (_, _) => null;

    /// <summary>As gRPC names it in a call.</summary>
    public string Path => $"/{Method.Service.FullName}/{Method.Name}";
}

using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Credentials;
using NetDaemon.Server.Rpcs;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Server.Access;

/// <summary>What a call asks of its caller's token. It never depends on whether a network exists.</summary>
/// <param name="Node">Set where the token of this node will do.</param>
internal readonly record struct Need(Right Right, RightScope Where, string Network = "", string? Node = null)
{
    public static Need AnyToken => new(Right.None, RightScope.AllNetworks);

    public static Need Everywhere(Right right) => new(right, RightScope.AllNetworks);

    /// <summary>What one request needs. An RPC that the table lacks needs admin on all networks.</summary>
    public static Need Of(Rpc? rpc, IMessage request, Caller caller) => rpc switch
    {
        null => Everywhere(Right.Admin),
        { Scope: RightScope.OneNetwork } =>
            new(rpc.Right, rpc.Scope, rpc.NetworkOf(request), rpc.NodeOf(request, caller.Node)),
        _ => new(rpc.Right, rpc.Scope),
    };

    /// <summary>What a call needs before any of its stream of requests is read.</summary>
    public static Need ToOpen(string path, Caller caller) =>
        RpcTable.Find(path) is { } rpc ? new(rpc.Right, RightScope.SomeNetwork, Node: rpc.NodeOf(null, caller.Node))
        : path.StartsWith("/grpc.reflection.", StringComparison.Ordinal) ? AnyToken
        : Everywhere(Right.Admin);

    public bool IsMetBy(Caller caller) => Where switch
    {
        RightScope.OneNetwork => caller.MayAsNode(Right, Network, Node),
        RightScope.SomeNetwork => (caller.Node is null || caller.Node == Node) && caller.MaySomewhere(Right),
        _ => caller.MayEverywhere(Right),
    };

    public RejectedException Refusal(Caller caller)
    {
        var where = Where switch
        {
            RightScope.OneNetwork => $"network {Show(Network)}",
            RightScope.SomeNetwork => "a network",
            _ => "all networks",
        };
        var confined = caller.Node is { } node && node != Node ? $", and this one is only for node {Show(node)}" : "";
        return new(
            StatusCode.PermissionDenied,
            $"This needs a token with {Right.ToString().ToLowerInvariant()} on {where}{confined}.");
    }
}

using Grpc.Core;
using NetDaemon.Engine.Model;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Server.Access;

/// <summary>What a call asks of its caller's token. It never depends on whether a network exists.</summary>
/// <param name="Node">Set where the token of this node will do.</param>
internal readonly record struct Need(Right Right, Need.Scope Where, string Network = "", string? Node = null)
{
    public enum Scope
    {
        OneNetwork,
        SomeNetwork,
        AllNetworks,
    }

    public static Need AnyToken => new(Right.None, Scope.AllNetworks);

    public static Need On(string network, Right right, string? node = null) =>
        new(right, Scope.OneNetwork, network, node);

    public static Need Somewhere(Right right, string? node = null) => new(right, Scope.SomeNetwork, Node: node);

    public static Need Everywhere(Right right) => new(right, Scope.AllNetworks);

    public bool IsMetBy(Caller caller) => Where switch
    {
        Scope.OneNetwork => caller.MayAsNode(Right, Network, Node),
        Scope.SomeNetwork => (caller.Node is null || caller.Node == Node) && caller.MaySomewhere(Right),
        _ => caller.MayEverywhere(Right),
    };

    public RejectedException Refusal(Caller caller)
    {
        var where = Where switch
        {
            Scope.OneNetwork => $"network {Show(Network)}",
            Scope.SomeNetwork => "a network",
            _ => "all networks",
        };
        var confined = caller.Node is { } node && node != Node ? $", and this one is only for node {Show(node)}" : "";
        return new(
            StatusCode.PermissionDenied,
            $"This needs a token with {Right.ToString().ToLowerInvariant()} on {where}{confined}.");
    }
}

using NetDaemon.Server.Rpcs;

namespace NetDaemon.Server.Tests;

public sealed class RpcTableTests
{
    [Fact]
    public void Every_RPC_of_the_contract_has_one_row() => Assert.Equal(
        RpcTable.Services.SelectMany(service => service.Methods).Select(method => method.FullName).Order(),
        RpcTable.All.Select(rpc => rpc.Method.FullName).Order());

    [Fact]
    public void Every_RPC_with_one_request_has_a_route_of_its_own()
    {
        Assert.All(RpcTable.All, rpc => Assert.Equal(rpc.Method.IsClientStreaming, rpc.Http is null));
        Assert.Distinct(RpcTable.HttpRules.Select(rule => (rule.Verb, rule.Path)));
    }

    [Fact]
    public void A_right_on_one_network_finds_that_network_in_the_request() => Assert.All(
        RpcTable.All.Where(rpc => rpc.Scope == RightScope.OneNetwork),
        rpc => Assert.Equal("", rpc.NetworkOf(rpc.Method.InputType.Parser.ParseFrom([]))));
}

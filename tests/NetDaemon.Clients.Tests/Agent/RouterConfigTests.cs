using System.Text;
using NetDaemon.Agent.Model;

namespace NetDaemon.Clients.Tests.Agent;

public sealed class RouterConfigTests
{
    [Theory]
    [InlineData("[]", "the file must be an object")]
    [InlineData("{", "LineNumber")]
    [InlineData("{'port': []}", "port is not one of ports, hosts, trees")]
    [InlineData("{'ports': [{'interface': 'eth1'}]}", "ports[0].neighbour is missing")]
    [InlineData("{'ports': [{'interface': 'eth1', 'neighbour': 7}]}", "ports[0].neighbour = 7 must be text")]
    [InlineData("{'ports': [{'interface': 'e', 'neighbour': 'b', 'address': '10.1'}]}", "\"10.1\" is not an IPv4")]
    [InlineData("{'ports': [{'interface': 'e', 'neighbour': 'b'}], 'hosts': 'e'}", "interface e is named twice")]
    [InlineData("{'ports': [{'interface': 'e', 'neighbour': 'b'}, {'interface': 'f', 'neighbour': 'b'}]}", "its link")]
    [InlineData("{'trees': {'t': '10.0.0.1/24'}}", "trees.t = \"10.0.0.1/24\" is neither")]
    [InlineData("{'trees': {'t': '239.1.1.0/24'}}", "is neither")]
    [InlineData("{'trees': {'t': '239.1.1.1 accept'}}", "is neither")]
    [InlineData("{'trees': {'t': '239.1.1.1', 'u': '239.1.1.1'}}", "address 239.1.1.1/32 is named twice")]
    public void A_mistake_is_named(string json, string complaint)
    {
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(json.Replace('\'', '"')));

        var error = Assert.Throws<AgentException>(() => RouterConfig.Read("router.json", stream));

        Assert.StartsWith("router.json: ", error.Message);
        Assert.Contains(complaint, error.Message);
    }
}

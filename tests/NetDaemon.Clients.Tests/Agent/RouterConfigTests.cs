using System.Text;
using NetDaemon.Agent.Configuration;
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
    [InlineData("{'trees': {'t': 'fe80::1%3'}}", "is neither")]
    [InlineData("{'trees': {'t': []}}", "must not be empty")]
    [InlineData("{'trees': {'t': '224.0.0.0/4'}}", "never leave their link")]
    [InlineData("{'trees': {'t': 'ff02::1'}}", "never leave their link")]
    [InlineData("{'trees': {'t': '239.1.0.0/16', 'u': '239.1.1.0/24'}}", "239.1.0.0/16 and 239.1.1.0/24 overlap")]
    [InlineData("{'trees': {'t': {'source': '::1', 'group': '239.1.1.1'}}}", "is not a unicast IPv4")]
    [InlineData("{'trees': {'t': {'source': '10.0.0.1', 'group': '10.0.0.2'}}}", "is not a multicast group")]
    [InlineData("{'trees': {'t{2..1}': '239.1.1.1'}}", "is not a range of trees")]
    [InlineData("{'trees': {'t{0..999999999}': '239.1.1.1'}}", "more than 10000 trees")]
    [InlineData("{'trees': {'t{1..2}': '239.255.255.255'}}", "leaves none for t2")]
    [InlineData("{'trees': {'t{1..2}': '::/0'}}", "leaves none for t2")]
    [InlineData("{'trees': {'t{1..2}': '239.1.1.1', 't2': '239.2.2.2'}}", "tree t2 is named twice")]
    [InlineData("{'ports': [{'interface': 'e', 'neighbour': 'b', 'address': ['::2', '::3']}]}", "at most one")]
    [InlineData("{'ports': [{'interface': 'e', 'neighbour': 'b', 'bfd': true}]}", "needs the neighbour's address")]
    [InlineData("{'ports': [{'interface': 'e', 'neighbour': 'b', 'bfd': {'multiplier': 0}}]}", "from 1 to 255")]
    [InlineData("{'trees': {'t': '239.1.1.1 accept'}}", "is neither")]
    [InlineData("{'trees': {'t': '239.1.1.1', 'u': '239.1.1.1'}}", "address 239.1.1.1/32 is named twice")]
    public void A_mistake_is_named(string json, string complaint)
    {
        var error = Assert.Throws<AgentException>(() => Read(json));

        Assert.StartsWith("router.json: ", error.Message);
        Assert.Contains(complaint, error.Message);
    }

    [Fact]
    public void Each_tree_of_a_range_takes_the_addresses_after_the_last_one_s()
    {
        var config = Read("""
            {'trees': {'tv-{09..10}-hd': ['239.1.0.255', 'ff3e::/120', {'source': '10.0.0.1', 'group': '232.1.1.1'}],
              'other': {'source': '10.0.0.2', 'group': '232.1.1.1'}, 'site{1..2}': '10.0.255.0/24'}}
            """);

        Assert.Equal(
            [
                "tv-09-hd 239.1.0.255/32, ff3e::/120, 232.1.1.1/32 from 10.0.0.1/32",
                "tv-10-hd 239.1.1.0/32, ff3e::100/120, 232.1.1.2/32 from 10.0.0.1/32",
                "other 232.1.1.1/32 from 10.0.0.2/32",
                "site1 10.0.255.0/24",
                "site2 10.1.0.0/24",
            ],
            config.Trees.Select(tree => $"{tree.Key} {string.Join(", ", tree.Value.AsEnumerable())}"));
    }

    private static RouterConfig Read(string json)
    {
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(json.Replace('\'', '"')));
        return ConfigFile.Read("router.json", stream);
    }
}

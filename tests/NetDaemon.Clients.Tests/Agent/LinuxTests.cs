using System.Text.RegularExpressions;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Agent;

/// <summary>What the agent makes of a real kernel. scripts/lab sends the packets.</summary>
public sealed class LinuxTests
{
    private const string Odd = "a\"; flush ruleset; $(true) `x` #";
    private const string First = $"{Odd}1";
    private const string Second = $"{Odd}2";
    private const string Own = $"agent:{Odd}";
    private const string Routes = "ip route show proto 174; ip -6 route show proto 174";

    private static readonly object[] Ports =
    [
        new { @interface = "one", neighbour = "r", address = new[] { "10.0.1.2", "fe80::2" }, link = First },
        new { @interface = "two", neighbour = "r", address = new[] { "10.0.2.2", "fe80::2" }, link = Second },
    ];

    [Fact]
    public async Task Each_tree_is_installed_or_reported_by_itself_whatever_the_ids()
    {
        using var router = await StartAsync();
        var space = router.Space;
        router.StartAgent(Config(["lan"], ("up", "10.9.0.0/24"), ("talk", "239.1.1.1")));

        await router.UntilFailedAsync("tree talk: there is no interface lan");
        Assert.StartsWith("10.9.0.0/24 via 10.0.1.2 dev one", await space.ShellAsync(Routes));

        await router.AddInterfaceAsync("lan", "10.1.0.1/24");
        await router.UntilCurrentAsync();
        Assert.Equal(["lan one", "one lan"], await CopiesAsync(space, "ip", "239.1.1.1"));
        Assert.Contains("\"one\" . \"two\"", await space.ShellAsync("nft list ruleset"));
        Assert.Equal(3, Regex.Count(await space.ShellAsync("ip link"), "ALLMULTI"));
        Assert.Single((await space.ShellAsync("ss -Htn state established dport = :7000")).Trim().Split('\n'));

        // A file that will not do changes nothing. The next brings both families, senders, ranges and more hosts.
        await router.ReloadAsync(new { trees = 7 });
        await router.AddInterfaceAsync("wifi", "10.2.0.1/24");
        await space.ShellAsync("ip link set wifi mtu 1400; ip route add default via 10.1.0.9 proto dhcp metric 100");
        object[] groups =
        [
            new { source = "10.1.0.2", group = "232.1.1.1" }, new { source = "10.2.0.0/24", group = "232.1.1.1" },
            "239.2.0.0/16", "ff3e::1", new { source = "2001:db8::1", group = "ff3e::100/120" },
        ];
        await router.ReloadAsync(
            Config(["lan", "wifi"], ("up", new[] { "0.0.0.0/0", "::/0" }), ("talk", groups), ("t{1..9}", "239.3.0.1")));
        await router.UntilFailedAsync(
            "tree up: the route to 0.0.0.0/0 loses to 0.0.0.0/0 via 10.1.0.9 with metric 100");
        await router.UntilAsync(agent => agent.Warnings.Contains(
            "wifi has a smaller MTU than one, so multicast packets of more than 1400 bytes are lost"));

        await space.ShellAsync("ip route del default proto dhcp; nft flush ruleset; ip link set wifi mtu 1500");
        await router.UntilAsync(agent => agent is { State: AgentState.Current, Warnings: [] });
        await space.UntilAsync("nft list ruleset", "ff3e::1 :");
        Assert.Matches("^default via 10.0.1.2 dev one .*\ndefault via fe80::2 dev one", await space.ShellAsync(Routes));

        // A rule that is written anew gets another handle, so a move must leave these as they are.
        const string Lookups = "nft --handle list ruleset | grep vmap";
        var lookups = await space.ShellAsync(Lookups);
        await router.ApplyAsync(new Event { FailLink = new() { Id = First } });
        await router.UntilCurrentAsync();
        Assert.Equal(lookups, await space.ShellAsync(Lookups));
        Assert.Matches("^default via 10.0.2.2 dev two .*\ndefault via fe80::2 dev two", await space.ShellAsync(Routes));
        string[] keys = ["10.1.0.2 . 232.1.1.1", "10.2.0.0/24 . 232.1.1.1", "239.2.0.0/16", "ff3e::1", "::100/120"];
        foreach (var key in keys)
        {
            Assert.Equal(
                ["lan two", "lan wifi", "two lan", "two wifi", "wifi lan", "wifi two"],
                await CopiesAsync(space, key.Contains('.') ? "ip" : "ip6", key));
        }

        await router.StopAgentAsync();
        Assert.Equal(4, Regex.Count(await space.ShellAsync("ip link"), "ALLMULTI"));
    }

    [Fact]
    public async Task The_agent_s_cause_follows_its_port_whatever_others_do()
    {
        using var router = await StartAsync();
        var space = router.Space;
        await space.ShellAsync(
            "ip link set two down; ip link set two name eth7; ip link property add dev eth7 altname two; "
            + "ip link set eth7 up");
        await router.ApplyAsync(
            new Event { FailLink = new() { Id = Second }, Cause = Own },
            new Event { FailLink = new() { Id = Second } });
        router.StartAgent(Config(["lan"], ("up", "10.9.0.0/24")));

        // The port is found by its alternative name, and an operator's failure is not the agent's to lift.
        await router.UntilHeldByAsync(Second, "");
        await router.ApplyAsync(new Event { RestoreLink = new() { Id = Second } });

        await space.ShellAsync("ip link set one-far down");
        await space.UntilAsync(Routes, "via 10.0.2.2 dev eth7");
        await router.ApplyAsync(new Event { RestoreLink = new() { Id = First }, Cause = Own });
        await router.UntilHeldByAsync(First, Own);
        await router.ApplyAsync(
            new Event { RemoveLink = new() { Id = First } }, new Event { AddLink = Link(First, 1) });
        await router.UntilHeldByAsync(First, Own);

        (string Change, string[] Causes)[] steps =
        [
            ("ip link set one-far up", []),
            ("ip link set one state dormant", [Own]),
            ("ip link set one state up", []),
            ("ip link set one name eth8 || { ip link set one down; ip link set one name eth8 up; }", [Own]),
        ];
        foreach (var (change, causes) in steps)
        {
            await space.ShellAsync(change);
            await router.UntilHeldByAsync(First, causes);
        }
    }

    private static Link Link(string id, double cost) => new(Make.Link("r", Odd, cost)) { Id = id };

    private static object Config(string[] hosts, params (string Name, object Traffic)[] trees) =>
        new { ports = Ports, hosts, trees = trees.ToDictionary() };

    private static async Task<LinuxRouter> StartAsync()
    {
        var talk = new EccentricityTree { Sources = { "r", Odd }, Receivers = { "r", Odd } };
        var router = await LinuxRouter.StartAsync(
            Odd,
            Make.Join("r"),
            Make.Join(Odd, Link(First, 1), Link(Second, 5)),
            Make.Capacitated("up", 8, "r"),
            new Event { CreateTree = new() { Name = "talk", Eccentricity = talk } });
        await router.AddInterfaceAsync("one", "10.0.1.1/30");
        await router.AddInterfaceAsync("two", "10.0.2.1/30");
        return router;
    }

    /// <summary>From which interface to which the chain copies that an element leads to.</summary>
    private static async Task<IEnumerable<string>> CopiesAsync(NetworkNamespace space, string family, string key)
    {
        var rules = await space.RunAsync("nft", "list", "ruleset", family);
        var chain = Regex.Match(rules, $@"{Regex.Escape(key)} : goto (\w+)").Groups[1];
        var body = Regex.Match(rules, $"chain {chain} {{[^}}]*").Value;
        return Regex.Matches(body, "iif \"(\\w+)\" .* > 1 dup to .* device \"(\\w+)\"")
            .Select(match => $"{match.Groups[1]} {match.Groups[2]}").Order();
    }
}

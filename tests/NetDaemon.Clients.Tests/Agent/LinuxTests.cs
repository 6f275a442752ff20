using System.Text.Json;
using System.Text.RegularExpressions;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Agent;

/// <summary>One router and its daemon, in a network namespace of their own. scripts/lab sends the packets.</summary>
public sealed class LinuxTests
{
    private const string Odd = "a\"; flush ruleset; $(true) `x` #";
    private const string Server = "127.0.0.1:7000";

    private string[] _inside = [];

    [Fact]
    public async Task A_shared_tree_and_parallel_links_are_installed_whatever_the_ids_once_a_missing_port_appears()
    {
        Assert.SkipUnless(
            await CanProgramAKernelAsync(), "This needs root, the right to make namespaces, and nftables.");
        using var folder = new TemporaryFolder();
        using var holder = new Child("unshare", "--net", "sh", "-c", "ip link set lo up && echo && exec cat");
        await holder.ReadLineAsync();
        _inside = ["nsenter", $"--net=/proc/{holder.Process.Id}/ns/net"];
        await AddInterfaceAsync("one", "10.0.1.1/30");
        await AddInterfaceAsync("two", "10.0.2.1/30");

        using var daemon =
            new Child([.. _inside, .. Netd.Command, "serve", "--data", folder.Path, "--listen", Server]);
        using var agent =
            new Child(NetdInside("agent", "-n", "net", "--node", Odd, "--config", folder.Write("c.json", Config())));
        await Eventually.HoldsAsync(async () => (await RunAsync("ss", "-Hltn")).Contains(Server));
        await Child.RunAsync(NetdInside("network", "create", "net"));
        await Child.RunAsync(
            NetdInside("apply", "--atomic", "-n", "net", folder.Write("events", string.Join('\n', Events()))));

        await Eventually.HoldsAsync(async () => (await StatusAsync()).Contains("there is no interface lan"));
        Assert.Equal("", await RunAsync("ip", "route", "show", "proto", "174"));

        await AddInterfaceAsync("lan", "10.1.0.1/24");
        await Eventually.HoldsAsync(async () => (await StatusAsync()).Contains("0 lagging, 0 failed"));
        var rules = await RunAsync("nft", "list", "ruleset");
        Assert.StartsWith("10.9.0.0/24 via 10.0.1.2 dev one", await RunAsync("ip", "route", "show", "proto", "174"));
        Assert.Equal(
            ["lan one", "one lan"], Pairs(rules, "iif \"(\\w+)\" ip ttl > 1 dup to 239.1.1.1 device \"(\\w+)\""));
        Assert.Equal(
            ["one one", "one two", "two one", "two two"], Pairs(rules, "iif \"(\\w+)\" oif \"(\\w+)\" .* drop"));

        // The far end goes down, so this end loses its carrier.
        await RunAsync("ip", "link", "set", "one-far", "down");
        await Eventually.HoldsAsync(async () =>
            (await RunAsync("ip", "route", "show", "proto", "174")).Contains("via 10.0.2.2 dev two"));
    }

    private static async Task<bool> CanProgramAKernelAsync() =>
        OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess
        && await Child.RunAsync("sh", "-c", "unshare --net nft list ruleset && printf yes; true") == "yes";

    private static IEnumerable<string> Pairs(string rules, string pattern) =>
        Regex.Matches(rules, pattern).Select(match => $"{match.Groups[1]} {match.Groups[2]}").Order();

    private static string Config() => JsonSerializer.Serialize(new
    {
        ports = new[]
        {
            new { @interface = "one", neighbour = "r", address = "10.0.1.2", link = $"{Odd}1" },
            new { @interface = "two", neighbour = "r", address = "10.0.2.2", link = $"{Odd}2" },
        },
        hosts = "lan",
        trees = new { up = "10.9.0.0/24", talk = "239.1.1.1" },
    });

    private static IEnumerable<Event> Events() =>
    [
        Make.Join("r"),
        Make.Join(
            Odd, new Link(Make.Link("r", Odd)) { Id = $"{Odd}1" }, new Link(Make.Link("r", Odd, 5)) { Id = $"{Odd}2" }),
        Make.Capacitated("up", 8, "r"),
        new()
        {
            CreateTree = new()
            {
                Name = "talk",
                Eccentricity = new() { Sources = { "r", Odd }, Receivers = { "r", Odd } },
            },
        },
    ];

    private string[] NetdInside(params string[] command) =>
        [.. _inside, .. Netd.Command, .. command, "--server", Server];

    private Task<string> StatusAsync() => Child.RunAsync(NetdInside("status", "-n", "net"));

    private Task<string> RunAsync(params string[] command) => Child.RunAsync([.. _inside, .. command]);

    private async Task AddInterfaceAsync(string name, string address)
    {
        await RunAsync("ip", "link", "add", name, "up", "type", "veth", "peer", "name", $"{name}-far");
        await RunAsync("ip", "address", "add", address, "dev", name);
        await RunAsync("ip", "link", "set", $"{name}-far", "up");
    }
}

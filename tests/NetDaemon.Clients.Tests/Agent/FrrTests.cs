using NetDaemon.Testing;

namespace NetDaemon.Clients.Tests.Agent;

/// <summary>The agent's BFD against another implementation: FRR's bfdd, at the far end of two links.</summary>
public sealed class FrrTests
{
    private const string Bfdd = "/usr/lib/frr/bfdd";

    [Fact]
    public async Task Sessions_with_FRR_notice_a_silent_cut_and_a_clean_stop_of_either_side_fails_no_link()
    {
        Assert.SkipUnless(File.Exists(Bfdd), "This needs FRR.");
        using var folder = new TemporaryFolder();
        using var far = await NetworkNamespace.CreateAsync();
        using var router = await LinuxRouter.StartAsync(
            "a", Make.Join("a"), Make.Join("b", Make.Link("a", "b")), Make.Join("c", Make.Link("a", "c")));
        await router.Space.ShellAsync($"""
            ip link add four up type veth peer name four netns {far.Id}; ip address add 10.0.0.1/30 dev four
            ip link add six up type veth peer name six netns {far.Id}; ip address add fd00::1/64 dev six nodad
            """);
        await far.ShellAsync($"""
            ip link set four up; ip address add 10.0.0.2/30 dev four
            ip link set six up; ip address add fd00::2/64 dev six nodad
            chown frr {folder.Path}
            """);

        // Three seconds of patience on each side, so that a busy machine fails nothing.
        const string Timers = "receive-interval 100\n transmit-interval 100\n detect-multiplier 30";
        var peers = folder.Write("bfdd.conf", $"bfd\n peer 10.0.0.1\n {Timers}\n exit\n peer fd00::1\n {Timers}\n");
        far.Start(
            Bfdd, "-f", peers, "-P", "0", "--vty_socket", folder.Path, "-i", $"{folder.Path}/pid",
            "-z", $"{folder.Path}/zebra", "--bfdctl", $"{folder.Path}/control");
        var vtysh = $"vtysh --vty_socket {folder.Path} -d bfdd";
        var show = $"{vtysh} -c 'show bfd peers'";
        var bfd = new { interval_ms = 90, multiplier = 33 };
        router.StartAgent(new
        {
            ports = new[]
            {
                new { @interface = "four", neighbour = "b", address = "10.0.0.2", bfd },
                new { @interface = "six", neighbour = "c", address = "fd00::2", bfd },
            },
            trees = new { up = "10.9.0.0/24" },
        });
        await BothAreUpAsync();

        await far.RunAsync("nft", "table ip6 cut { chain c { type filter hook output priority 0; drop; }; }");
        await router.UntilHeldByAsync("a~c", "agent:a");
        await far.ShellAsync("nft delete table ip6 cut");
        await router.UntilHeldByAsync("a~c");

        await far.ShellAsync($"{vtysh} -c 'configure terminal' -c bfd -c 'peer 10.0.0.1' -c shutdown");
        await router.UntilAsync(agent => agent.Warnings is ["BFD on four is turned off at b"]);
        await far.ShellAsync($"{vtysh} -c 'configure terminal' -c bfd -c 'peer 10.0.0.1' -c 'no shutdown'");
        await BothAreUpAsync();

        var log = await router.StopAgentAsync();
        Assert.DoesNotContain("BFD on four is down", log);
        await far.UntilAsync($"{show} | grep -c 'Remote diagnostics: administratively down'", "2");

        async Task BothAreUpAsync()
        {
            await far.UntilAsync($"{show} | grep -cE 'Status: up|Transmission interval: 90ms'", "4");
            await router.UntilAsync(agent => agent.Warnings is []);
        }
    }
}

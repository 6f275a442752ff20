using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Agent;

/// <summary>
/// `netd load --update --every` follows three routers that run FRR. They take up to a minute to find each other, so
/// this runs only with `-explicit on`.
/// </summary>
public sealed class FrrDatabaseTests
{
    private const string Programs = "/usr/lib/frr";

    [Theory(Explicit = true)]
    [InlineData("ospfd", "show ip ospf mpls-te database json", "192.0.2.")]
    [InlineData("isisd", "show isis mpls-te database json", "r")]
    public async Task A_link_that_vanishes_is_failed_and_comes_back(string protocol, string show, string prefix)
    {
        Assert.SkipUnless(File.Exists($"{Programs}/{protocol}"), "This needs FRR.");
        using TemporaryFolder first = new(), second = new(), third = new();
        using NetworkNamespace one = await NetworkNamespace.CreateAsync(), two = await NetworkNamespace.CreateAsync(),
            three = await NetworkNamespace.CreateAsync();
        NetworkNamespace[] routers = [one, two, three];
        foreach (var (a, b) in new[] { (1, 2), (1, 3), (2, 3) })
        {
            await routers[a - 1].ShellAsync($"ip link add to{b} up type veth peer name to{a} netns {routers[b - 1].Id}"
                + $"; ip address add 10.{a}{b}.0.1/30 dev to{b}");
            await routers[b - 1].ShellAsync($"ip link set to{a} up; ip address add 10.{a}{b}.0.2/30 dev to{a}");
        }

        foreach (var (index, folder) in new[] { first, second, third }.Index())
        {
            await StartAsync(routers[index], index + 1, protocol, folder);
        }

        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("net");
        using var follower = new Child(
        [
            .. Netd.Command, "load", "--exec", $"vtysh --vty_socket {first.Path} -d {protocol} -c '{show}'", "--update",
            "--every", "0.5", "-n", "net", "--server", $"{daemon.Address}",
        ]);
        var id = $"{prefix}1~{prefix}2@10.12.0.1";
        await UntilAsync(links => links.Count(link => link is { Down: false, Tags.Count: 2, Capacity: 8000 }) == 3
            && links.Any(link => (link.Id, link.Cost, link.Delay) == (id, 12, 2)));
        await daemon.Client.ApplyAsync("net", Make.Capacitated("t", 9, $"{prefix}1"));

        await one.ShellAsync("ip link set to2 down");
        await UntilAsync(links => links.Single(link => link.Id == id).Causes is ["igp"]);
        var way = await daemon.Client.State.WayToRootAsync(new() { Network = "net", Tree = "t", Node = $"{prefix}2" });
        Assert.Equal($"{prefix}3", way.Placements[0].Parent);

        await one.ShellAsync("ip link set to2 up");
        await UntilAsync(links => links.Count == 3 && links.All(link => !link.Down));

        Task UntilAsync(Func<IList<Link>, bool> holds) => Eventually.HoldsAsync(async () =>
            holds((await daemon.Client.State.ListLinksAsync(new() { Network = "net" })).Links));
    }

    private static async Task StartAsync(NetworkNamespace router, int number, string protocol, TemporaryFolder folder)
    {
        var (onInterface, instance) = protocol == "ospfd"
            ? ("ip ospf area 0\n ip ospf network point-to-point\n ip ospf hello-interval 1",
                $"router ospf\n ospf router-id 192.0.2.{number}\n capability opaque")
            : ("ip router isis t\n isis network point-to-point\n isis hello-interval 1",
                $"router isis t\n net 49.0000.0000.0000.000{number}.00\n is-type level-2-only\n lsp-gen-interval 1");
        folder.Write("zebra", Interfaces(other => $"link-params\n enable\n metric 1{other}\n delay {other}000\n"
            + " max-bw 1.25e9\n max-rsv-bw 1e9\n admin-grp 0x5\n exit-link-params"));
        folder.Write(
            protocol,
            $"{Interfaces(_ => onInterface)}{instance}\n mpls-te on\n mpls-te router-address 192.0.2.{number}\n");
        await router.ShellAsync($"chown -R frr {folder.Path}");
        foreach (var program in new[] { "zebra", protocol })
        {
            router.Start(
                $"{Programs}/{program}", "-f", $"{folder.Path}/{program}", "-P", "0", "--vty_socket", folder.Path,
                "-i", $"{folder.Path}/{program}.pid", "-z", $"{folder.Path}/zserv");
            await router.UntilAsync($"ls {folder.Path}", $"{program}.vty");
        }

        string Interfaces(Func<int, string> settings) => $"hostname r{number}\n" + string.Concat(
            Enumerable.Range(1, 3).Except([number]).Select(other => $"interface to{other}\n {settings(other)}\n"));
    }
}

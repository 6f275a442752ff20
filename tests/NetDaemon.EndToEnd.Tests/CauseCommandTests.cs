using NetDaemon.EndToEnd.Tests.Bench;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests;

public sealed class CauseCommandTests(SharedDaemon daemon)
{
    [Fact]
    public async Task A_drain_that_cuts_nodes_off_is_refused_by_name_unless_forced()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(
            network, Join("r"), Join("a", Link("r", "a")), Join("b", Link("a", "b")), Join("c", Link("b", "c")),
            Join("island"), Capacitated("t", 9, "r"));

        var refused = await daemon.Process.RunAsync($"node drain a island -n {network}");
        var forced = await daemon.Process.RunAsync($"node drain a --force -n {network}");

        Assert.Equal(
            new CommandResult(1, "", "netd: The drain would cut off 2 nodes: b, c in tree t. Nothing was drained; "
                + "--force drains all the same.\n"),
            refused);
        Assert.StartsWith("revision 2\n", forced.Output);
    }

    [Fact]
    public async Task A_drain_is_judged_again_where_a_write_comes_after_its_preview()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(
            network, Join("r"), Join("a", Link("r", "a"), Link("r", "a")), Capacitated("t", 9, "r"));
        await using var meddler = new TamperingProxy(daemon.Client.Networks, update => [update])
        {
            AfterPreview = () => daemon.Client.ApplyAsync(network, new Event { FailLink = new() { Id = "r~a~2" } }),
        };
        await meddler.StartAsync();

        var drain = await Netd.RunAsync(["link", "drain", "--id", "r~a", "-n", network, "--server", meddler.Address]);

        Assert.Contains("would cut off 1 node: a in tree t", drain.Errors);
        Assert.Equal(0U, (await daemon.Client.StatusAsync(network)).Trees["t"].Unattached);
    }

    [Fact]
    public async Task No_cause_is_sent_to_a_daemon_that_would_ignore_it()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, Join("a"), FailNode("a"));
        await using var old = new TamperingProxy(daemon.Client.Networks, update => [update]) { PassesForOld = true };
        await old.StartAsync();

        var restore = await Netd.RunAsync($"node restore a --cause x -n {network} --server {old.Address}".Split(' '));

        Assert.Equal(1, restore.Status);
        Assert.Contains("The daemon is too old for this request", restore.Errors);
        Assert.Equal(1UL, (await daemon.Client.StatusAsync(network)).Cursor.Revision);
    }

    [Fact]
    public async Task An_export_loads_back_with_every_cause()
    {
        using var folder = new TemporaryFolder();
        var (network, copy) = (await daemon.NewNetworkAsync(mesh: true), daemon.NewName());
        var file = Path.Combine(folder.Path, "export.json");
        await daemon.Client.ApplyAsync(
            network, Join("a", 0, 0), Join("b", 1, 0), Join("c", 2, 0), AddLink("a", "b"), FailNode("c").Because("x"),
            FailLink("a", "b"), FailLink("b", "a").Because("y"), FailLink("a", "c"));

        await daemon.Process.RunAsync($"export --out {file} -n {network}");
        await daemon.Process.RunAsync($"load {file} -n {copy}");

        Assert.Equal(
            """
            node c is down, held by "x"
            link a~b is down, held by the cause without a name, "y"
            the implicit link between a and b is down, held by the cause without a name, "y"
            the implicit link between a and c is down, held by the cause without a name

            """,
            (await daemon.Process.RunAsync($"causes -n {copy}")).Output);
    }
}

using Grpc.Core;
using NetDaemon.Cli.Commands.Events;
using NetDaemon.Cli.Common;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests;

public sealed class UpkeepCommandTests(SharedDaemon daemon)
{
    // The cheap way from b to the hub is through a.
    private static readonly Event[] Triangle =
        [Join("hub"), Join("a", Link("a", "hub")), Join("b", Link("b", "a"), Link("b", "hub", 5))];

    [Fact]
    public async Task The_hint_counts_a_node_that_began_to_wait_for_a_path_only_once_it_has_one()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, [.. Triangle, Join("c"), Join("d"), Capacitated("t", 2, "hub")]);
        Assert.Empty((await daemon.Process.RunAsync($"tree show t -n {network}")).Errors);

        await daemon.Client.ApplyAsync(network, AddLink("c", "a"));

        Assert.Contains(
            "upkeep might serve the 1 node", (await daemon.Process.RunAsync($"tree show t -n {network}")).Errors);
    }

    [Fact]
    public async Task An_update_changes_what_its_options_name_and_an_export_keeps_it()
    {
        var network = await daemon.NewNetworkAsync();
        var video = new TreeSpec { Name = "v", Bottleneck = new() { Source = "hub", Receivers = { "b" } } };
        await daemon.Client.ApplyAsync(
            network, [.. Triangle, Capacitated("t", 2, "hub"), new() { CreateTree = video }]);
        (string Options, string Settings)[] steps =
        [
            ("t --heal --capacity 3 --exclude-tag old",
                "exclude tags old, capacity 3, revert, moves per minute 600"),
            ("t --revert false --reset filter --heuristic bsa", "capacity 3, heuristic bsa, moves per minute 600"),
            ("t --reset upkeep --reset heuristic --revert-after 0", "capacity 3, revert, revert seconds 0"),
            ("v --weight cost --tolerance 0.5", "source hub, weight cost, tolerance 0.5"),
        ];

        foreach (var (options, settings) in steps)
        {
            var result = await daemon.Process.RunAsync($"tree update {options} -n {network}");
            Assert.Contains($"its settings are now: {settings}\n", result.Output + result.Errors);
        }

        var stray = await daemon.Process.RunAsync($"tree update v --reset move-budget -n {network}");
        Assert.Equal(new(2, "", "netd: --move-budget goes with --kind capacitated, not bottleneck.\n"), stray);
        using var folder = new TemporaryFolder();
        var (export, copy) = (Path.Combine(folder.Path, "export.json"), daemon.NewName());
        await daemon.Process.RunAsync($"export -n {network} --out {export}");
        await daemon.Process.RunAsync($"load {export} -n {copy}");
        Assert.Equal(
            new Upkeep { Revert = true, RevertSeconds = 0 },
            (await daemon.Client.SnapshotAsync(copy)).Trees["t"].Spec.Upkeep);
    }

    [Fact]
    public async Task A_tree_without_upkeep_gets_hints_and_one_with_it_shows_its_detours()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, [.. Triangle, Join("c", Link("c", "a"))]);
        var calm = await daemon.Process.RunAsync($"tree create calm --root hub --capacity 1 -n {network}");
        var healing = await daemon.Process.RunAsync($"tree create t --root hub --capacity 3 --revert -n {network}");

        var failure = await daemon.Process.RunAsync($"link fail a b -n {network}");
        var shown = await daemon.Process.RunAsync($"tree show calm -n {network}");

        var hint = $"^netd: note: .*`netd tree update calm -n {network} --heal`.*\n$";
        Assert.Matches(hint, calm.Errors);
        Assert.Matches(hint, shown.Errors);
        Assert.Equal((0, ""), (healing.Status, healing.Errors));
        Assert.Contains("tree t: cost 7, 4 attached, 0 waiting, 1 on a detour\n", failure.Output);
        using var http = new HttpClient();
        var metrics = new Uri(daemon.Process.HttpAddress, "/metrics");
        await Eventually.HoldsAsync(async () => (await http.GetStringAsync(metrics))
            .Contains($"netd_tree_detoured_nodes{{network=\"{network}\",tree=\"t\"}} 1"));
    }

    [Fact]
    public async Task A_previewed_request_goes_on_only_past_upkeep_that_leaves_the_same_nodes_cut_off()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, [.. Triangle, Capacitated("t", 2, "hub")]);
        var request = Request(network, FailNode("a"));
        using var connection = new Connection([daemon.Process.Address]);
        var beforeEvent = await PreviewAsync();
        await daemon.Client.ApplyAsync(network, Join("c", Link("c", "hub")));
        var (same, harmless) = (await PreviewAsync(), await PreviewAsync());
        harmless.Trees.Clear();

        // An empty request makes a revision without events, as upkeep does.
        await daemon.Client.ApplyAsync(network);
        await daemon.Client.ApplyAsync(network);

        foreach (var stale in new[] { beforeEvent, harmless })
        {
            var refusal = await Assert.ThrowsAnyAsync<RpcException>(() => ApplyAsync(stale));
            Assert.Equal(StatusCode.Aborted, refusal.StatusCode);
        }

        Assert.Equal(5UL, (await ApplyAsync(same)).Revision);

        async Task<PreviewResponse> PreviewAsync() =>
            await daemon.Client.Networks.PreviewAsync(new() { Network = network, Events = { request.Events } });

        Task<ApplyResponse> ApplyAsync(PreviewResponse preview) =>
            PreviewedApply.ApplyAsync(connection, request, preview, TestContext.Current.CancellationToken);
    }
}

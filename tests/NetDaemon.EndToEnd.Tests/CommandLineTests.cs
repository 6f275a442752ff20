using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests;

public sealed class CommandLineTests(SharedDaemon daemon)
{
    [Fact]
    public async Task The_demo_shows_deltas_and_ends_by_itself()
    {
        var demo = await Netd.RunAsync(["demo"]);

        Assert.Equal((0, ""), (demo.Status, demo.Errors));
        Assert.Contains("lighthouse -> harbour", demo.Output);
        Assert.Contains("farm is out (was -> mill)", demo.Output);
        Assert.Matches(@"(?s)on a detour.*comes back by itself.*school -> hub \(was", demo.Output);
    }

    [Fact]
    public async Task Every_kind_of_event_has_a_command()
    {
        var network = daemon.NewName();
        await RunAsync($"network create {network}");
        string[] commands =
        [
            "node join r --at -1,0", "node join a --at 2,4 --demand 2 --label role=edge --link r",
            "node join @b --down", "node restore @b",
            "link add @b a --id ba --cost 2 --capacity inf --tag duct --weight loss=0.5", "link add @b r --cost 9",
            "tree create t --root r --capacity 4 --heuristic bsa --exclude-tag old --heal false",
            "tree create u --root a --capacity inf --heal", "tree delete u",
            "link fail --tag duct", "link restore a @b", "link update @b~r --cost 8 --reset delay",
            "node update a --demand 1", "node join c", "tree members t --add-root c",
            "link add c a", "link remove --id c~a", "node fail c", "node join d", "node leave d",
        ];
        foreach (var command in commands)
        {
            var result = await daemon.Process.RunAsync($"{command} -n {network}");
            Assert.Equal(0, result.Status);
            Assert.Matches(command.Contains("--exclude-tag") ? "no link has the excluded tag" : "^$", result.Errors);
        }

        Assert.Equal(
            """
            tree t at revision 20: cost 13, 3 attached, 1 waiting
            r
            ├─ a  (a~r)
            └─ @b  (@b~r)
            c waits: it is down

            """,
            await RunAsync($"tree show t -n {network}"));
        Assert.Contains("@b -> a over ba (was -> r)", await RunAsync($"link fail r @b --preview -n {network}"));
        var computed = await RunAsync($"tree compute --root r --capacity 4 --json -n {network}");
        Assert.Equal(7, ComputeTreeResponse.Parser.ParseJson(computed).Tree.Summary.Cost);
        Assert.Matches($@"{network} +plane +no +20 +4 +3 +t\n", await RunAsync("network list"));
        Assert.Equal($"Deleted network {network}.\n", await RunAsync($"network delete {network}"));
    }

    [Fact]
    public async Task JSON_Lines_go_in_and_a_watch_prints_them_until_its_reader_goes()
    {
        var network = await daemon.NewNetworkAsync();
        using var watch = Netd.Start(
            "watch", "-n", network, "--events", "--json", "--server", daemon.Process.Address.ToString());
        try
        {
            Assert.True((await NextAsync()).Reset);
            var lines = "{\"join\": {\"node\": {\"id\": \"a\"}}}\n\n{\"leave\": {\"id\": \"b\"}}\n"
                + "{\"fail_node\": {\"id\": \"a\"}}\nnonsense\n";

            var result = await daemon.Process.RunAsync($"apply -n {network}", lines);

            Assert.Equal((1, "revision 1\nrevision 2\n"), (result.Status, result.Output));
            Assert.Contains("line 3: leave.id = \"b\": there is no such node (NOT_FOUND)", result.Errors);
            Assert.Contains("line 5: this is not an event", result.Errors);
            Assert.Equal([Make.Join("a")], (await NextAsync()).Events);
            Assert.Equal([Make.FailNode("a")], (await NextAsync()).Events);

            watch.StandardOutput.Close();
            await daemon.Client.ApplyAsync(network, Make.Join("unread"));
            await watch.WaitForExitAsync().WaitAsync(Netd.Patience);
            Assert.Equal((0, ""), (watch.ExitCode, await watch.StandardError.ReadToEndAsync()));
        }
        finally
        {
            watch.Kill();
        }

        async Task<Update> NextAsync() =>
            Update.Parser.ParseJson(await watch.StandardOutput.ReadLineAsync().WaitAsync(Netd.Patience));
    }

    [Fact]
    public async Task Solve_searches_for_a_cheaper_tree_when_it_is_given_time()
    {
        var random = new Random(4);
        var sites = string.Concat(Enumerable.Range(0, 60).Select(id => $"{id},{random.Next(99)},{random.Next(99)}\n"));

        var costs = await Task.WhenAll(((string[])["0", "2"]).Select(async seconds =>
        {
            var result = await Netd.RunAsync(
                ["solve", "-", "--root", "0", "--capacity", "5", "--json", "--seconds", seconds], $"id,x,y\n{sites}");
            return TreeDelta.Parser.ParseJson(result.Output).Summary.Cost;
        }));

        // How much the search gains in its time depends on how busy the machine is.
        Assert.InRange(costs[1] / costs[0], 0.8, 0.999999);
    }

    [Fact]
    public async Task A_load_that_the_daemon_refuses_names_the_line_and_leaves_nothing()
    {
        var network = daemon.NewName();

        var result = await daemon.Process.RunAsync($"load - -n {network}", "id,x,y,demand\na,0,0,1\nb,1,1,-2\n");

        Assert.Equal(1, result.Status);
        Assert.Contains("line 3: join.node.demand = -2", result.Errors);
        Assert.DoesNotContain(
            (await daemon.Client.Networks.ListNetworksAsync(new())).Networks, status => status.Network.Name == network);
    }

    [Theory]
    [InlineData("nonsense", 2, "nonsense")]
    [InlineData("tree show t", 2, "See `netd tree show --help`.")]
    [InlineData("load sites.csv", 2, "--network")]
    [InlineData("node join a -n x --demand lots", 2, "--demand \"lots\" is not a number")]
    [InlineData("link fail a -n x", 2, "two ends")]
    [InlineData("load absent.csv -n x", 1, "no file absent.csv")]
    [InlineData("apply . -n x", 1, ". is a folder, not a file")]
    [InlineData("node leave a -n absent", 1, "no such network (NOT_FOUND)")]
    public async Task A_mistake_gets_one_line_and_its_exit_status(string command, int status, string message)
    {
        var result = await daemon.Process.RunAsync(command);

        Assert.Equal((status, ""), (result.Status, result.Output));
        Assert.Contains(message, Assert.Single(result.Errors.TrimEnd().Split('\n')));
    }

    [Fact]
    public async Task Serve_refuses_a_folder_in_use_a_port_in_use_and_an_open_address()
    {
        using var folder = new TemporaryFolder();
        var (taken, port) = (daemon.Process.DataFolder, daemon.Process.Address.Authority);

        var second = await Netd.RunAsync(
            ["serve", "--data", taken, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"]);
        var clash = await Netd.RunAsync(["serve", "--data", folder.Path, "--listen", port, "--http", "127.0.0.1:0"]);
        var open = await Netd.RunAsync(["serve", "--data", folder.Path, "--listen", "0.0.0.0:0"]);

        Assert.Equal(new CommandResult(1, "", $"netd: The data folder {taken} is in use by another daemon.\n"), second);
        Assert.Equal(
            new CommandResult(1, "", $"netd: Failed to bind to address http://{port}: address already in use.\n"),
            clash);
        Assert.Equal(2, open.Status);
        Assert.Contains("--insecure", open.Errors);
    }

    private async Task<string> RunAsync(string command)
    {
        var result = await daemon.Process.RunAsync(command);
        Assert.Equal((0, ""), (result.Status, result.Errors));
        return result.Output;
    }
}

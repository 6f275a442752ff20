using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests;

public sealed class UpdateCommandTests(SharedDaemon daemon)
{
    [Fact]
    public async Task An_update_passes_the_limits_of_a_request_as_one_revision_that_outlasts_a_restart()
    {
        using var folder = new TemporaryFolder();
        await using var own = await DaemonProcess.StartAsync("--max-events", "10");
        await own.Client.CreateAsync("net");
        var file = folder.Write("star.csv", "a,b\n" + string.Concat(Enumerable.Range(0, 3000).Select(n => $"h,{n}\n")));

        var update = await own.RunAsync($"load {file} -n net --update");
        await own.RestartAsync();

        Assert.StartsWith("revision 1: 3001 nodes added, 3000 links added\n", update.Output);
        Assert.Equal(
            new CommandResult(0, "Nothing differs: network net stays at revision 1.\n", ""),
            await own.RunAsync($"load {file} -n net --update"));
    }

    [Fact]
    public async Task A_file_that_is_cut_short_or_wrong_is_refused_with_the_reason()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, "abcde".Select(id => Join($"{id}")));

        var cut = await daemon.Process.RunAsync($"load - -n {network} --update", "a,b\na,b\n");
        var wrong = await daemon.Process.RunAsync($"load - -n {network} --update", "id,a,b\nl,a,b\nl,b,c\n");
        var forced = await daemon.Process.RunAsync($"load - -n {network} --update --force", "a,b\na,b\n");

        Assert.Equal([1, 1, 0], new[] { cut.Status, wrong.Status, forced.Status });
        Assert.Contains("would remove 3 of 5 nodes", cut.Errors);
        Assert.Matches("standard input.*3", wrong.Errors);
        Assert.StartsWith("revision 2: 3 nodes removed, 1 link added\n", forced.Output);
    }

    [Fact]
    public async Task A_follower_outlasts_a_bad_round_and_fails_the_link_that_FRR_no_longer_lists()
    {
        using var folder = new TemporaryFolder();
        var (network, file) = (daemon.NewName(), Path.Combine(folder.Path, "database"));
        var whole = File.ReadAllText(Path.Combine(Checkout.Root, "tests/NetDaemon.Formats.Tests/Samples/routers.json"));
        using var follower = Netd.Start(
            "load", "--exec", $"cat '{file}' 2>&1", "--update", "--every", "0.05", "-n", network,
            "--server", $"{daemon.Process.Address}");
        try
        {
            Assert.Contains("tried again", await follower.StandardError.ReadLineAsync().WaitAsync(Netd.Patience));
            await ChangeAsync(whole, "Loaded 3 nodes and 3 links");
            await ChangeAsync(whole.Replace("\"local-address\": \"10.0.0.1", "\"x\": \""), "revision 2: 1 link failed");
            var down = (await daemon.Client.State.ListDownAsync(new() { Network = network })).Links.Single();
            Assert.Equal(("east~west@10.0.0.2", "igp"), (down.Id, down.Causes.Single()));
            await ChangeAsync(whole, "revision 3: 1 link restored");
        }
        finally
        {
            follower.Kill();
        }

        async Task ChangeAsync(string text, string expected)
        {
            File.Move(folder.Write("next", text), file, overwrite: true);
            string? line;
            do
            {
                line = await follower.StandardOutput.ReadLineAsync().WaitAsync(Netd.Patience);
            }
            while (line is [' ', ..]);
            Assert.StartsWith(expected, line);
        }
    }

    [Fact]
    public async Task Tags_are_added_and_removed_one_by_one_and_an_unknown_excluded_tag_gets_a_warning()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, Join("a"), Join("b", new Link(Link("a", "b")) { Tags = { "x", "y" } }));

        var edit = await daemon.Process.RunAsync(
            $"link update a~b --add-tag z --remove-tag x --remove-tag w --cost 3 -n {network}");
        var tree = await daemon.Process.RunAsync($"tree create t --root a --capacity 1 --exclude-tag x -n {network}");
        var route = await daemon.Client.Routes.BestPathAsync(new BestPathRequest
        {
            Network = network,
            Sources = { "a" },
            Targets = { "b" },
            Criteria = { new Criterion { Weight = "cost" } },
            Filter = new() { ExcludeTags = { "x", "y" } },
        });

        var link = (await daemon.Client.State.ListLinksAsync(new() { Network = network })).Links.Single();
        Assert.Equal(("y z", 3), (string.Join(' ', link.Tags), link.Cost));
        Assert.Equal("netd: warning: link a~b has no tag \"w\".\n", edit.Errors);
        Assert.Contains("netd: warning: tree \"t\": no link has the excluded tag \"x\"\n", tree.Errors);
        Assert.Equal(["no link has the excluded tag \"x\""], route.Warnings);
    }
}

using System.Xml.Linq;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests;

public sealed class FileCommandTests(SharedDaemon daemon)
{
    [Fact]
    public async Task The_planners_example_gives_a_tree_and_a_picture_with_no_daemon()
    {
        using var folder = new TemporaryFolder();
        var picture = Path.Combine(folder.Path, "tree.svg");

        var result =
            await Netd.RunAsync(["solve", Example("sites.csv"), "--root", "OSS", "--capacity", "8", "--out", picture]);

        Assert.Equal((0, ""), (result.Status, result.Errors));
        Assert.Matches(@"32 attached, 0 waiting; \d clusters, the largest with a load of 8\.", result.Output);
        Assert.Equal(31, XDocument.Load(picture).Descendants().Count(shape => shape.Name.LocalName == "line"));
    }

    [Fact]
    public async Task Solve_does_not_write_over_its_input()
    {
        using var folder = new TemporaryFolder();
        var file = folder.Write("sites.csv", "id,x,y\na,0,0");

        var result = await Netd.RunAsync(["solve", file, "--root", "a", "--capacity", "1", "--out", file]);

        Assert.Equal((2, "id,x,y\na,0,0"), (result.Status, File.ReadAllText(file)));
    }

    [Fact]
    public async Task Solve_says_what_it_assumed_and_warns_of_a_link_over_its_capacity()
    {
        using var folder = new TemporaryFolder();
        var sites = folder.Write("sites.csv", "id,lat,lon,MW\nR,0,0,0\nA,0,1,4\nB,0,2,4");
        var (links, map) = (folder.Write("links.csv", "from,to,capacity\nR,A,1\nA,B,1"), folder.Write("tree.kml", ""));

        var result = await Netd.RunAsync(["solve", sites, links, "--root", "R", "--capacity", "8", "--out", map]);

        Assert.Matches("carries 2, and its capacity is 1 .*--respect-link-capacity", result.Errors);
        Assert.Contains("No demand for 3 nodes: 1 stands in.", result.Output);
        Assert.Contains("--column demand=MW", result.Output);
        Assert.Equal(5, XDocument.Load(map).Descendants().Count(element => element.Name.LocalName == "Placemark"));
    }

    [Fact]
    public async Task Solve_takes_any_kind_of_tree_and_two_tables()
    {
        var result = await Netd.RunAsync(["solve", Example("routers.csv"), Example("links.csv"),
            "--kind", "bottleneck", "--source", "London", "--receiver", "Vienna", "--json"]);

        var tree = TreeDelta.Parser.ParseJson(result.Output);
        Assert.Equal(100, tree.Summary.Objective);
        Assert.Equal(
            ["London", "Amsterdam", "Frankfurt", "Prague", "Vienna"], tree.Changes.Select(placement => placement.Node));
    }

    [Fact]
    public async Task Our_export_loads_back_with_nothing_lost()
    {
        var (first, second) = (await daemon.NewNetworkAsync(mesh: true), daemon.NewName());
        var link = new Link
        {
            A = "a",
            B = "=b",
            Directed = true,
            Down = true,
            Weights = { ["loss"] = 0.1 },
            Tags = { "x;y" },
        };
        var labelled = new Node { Id = "007", Position = new() { X = 1e-7 }, Labels = { ["note"] = "\"two\"\nlines" } };
        var wide =
            new TreeSpec { Name = "wide", Tolerance = 0.5, Bottleneck = new() { Source = "r", Receivers = { "a" } } };
        await daemon.Client.ApplyAsync(
            first, Make.Join("r", 0, 0), Make.Join("=b", 9, 1), Make.Capacitated("t", 3, "r"));

        // By now the tree is not the one that would be built afresh.
        await daemon.Client.ApplyAsync(
            first, Make.Join("a", 8, 0, 0.1), Make.Join(labelled), Make.FailNode("007"), Make.FailLink("r", "a"));
        await daemon.Client.ApplyAsync(
            first, Make.AddLink("r", "a", 2), new Event { AddLink = link }, new Event { CreateTree = wide });

        var export = await daemon.Process.RunAsync($"export -n {first}");
        var load = await daemon.Process.RunAsync($"load - -n {second}", export.Output);

        Assert.Equal((0, ""), (load.Status, load.Errors));
        Assert.StartsWith(
            $"Loaded 4 nodes, 2 links (1 directed) and 2 trees into {second}, a mesh on the plane.", load.Output);
        Assert.Equal(await SnapshotAsync(first), await SnapshotAsync(second));
    }

    [Fact]
    public async Task A_tree_that_outlived_its_weight_loads_back()
    {
        var (first, second) = (await daemon.NewNetworkAsync(), daemon.NewName());
        var spec = new TreeSpec { Name = "t", Bottleneck = new() { Source = "a", SpanAll = true, Weight = "loss" } };
        await daemon.Client.ApplyAsync(
            first, Make.Join("a"), Make.Join("b", Make.Link("a", "b")),
            Make.Join("c", new Link { A = "b", B = "c", Weights = { ["loss"] = 1 } }), new Event { CreateTree = spec });
        await daemon.Client.ApplyAsync(first, Make.Leave("c"));

        var export = await daemon.Process.RunAsync($"export -n {first}");

        Assert.Equal("", (await daemon.Process.RunAsync($"load - -n {second}", export.Output)).Errors);
        Assert.Equal(await SnapshotAsync(first), await SnapshotAsync(second));
    }

    [Fact]
    public async Task Many_parallel_links_get_the_default_ids()
    {
        var name = daemon.NewName();

        await daemon.Process.RunAsync($"load - -n {name}", string.Concat(Enumerable.Repeat("x y\n", 20)));

        Assert.Equal(
            ["x~y", .. Enumerable.Range(2, 19).Select(number => $"x~y~{number}")],
            (await SnapshotAsync(name)).Events.Skip(2).Select(change => change.AddLink.Id));
    }

    [Fact]
    public async Task A_value_refused_early_in_a_long_load_is_named_by_its_line()
    {
        var links = Enumerable.Range(0, 60_000)
            .Select(link => $"{link % 300} {300 + (link / 300)} {(link == 7_000 ? -4 : 1)}");

        var result = await daemon.Process.RunAsync($"load - -n {daemon.NewName()}", string.Join('\n', links));

        Assert.Equal(
            new CommandResult(
                1, "", "netd: standard input, line 7001: add_link.cost = -4: must be a finite number, zero or more\n"),
            result);
    }

    [Theory]
    [InlineData("load - -n TAKEN", 1, "a network has this name already")]
    [InlineData("load - -n x --column colour=c", 2, "\"colour\" is none of the fields")]
    [InlineData("load - -n x --fromat gml", 2, "no option --fromat")]
    [InlineData("export -n TAKEN --tree t", 1, "has no tree t")]
    [InlineData("export -n TAKEN --out tree.png", 2, "ends in none of")]
    public async Task A_mistake_with_files_is_explained(string command, int status, string message)
    {
        var result = await daemon.Process.RunAsync(command.Replace("TAKEN", await daemon.NewNetworkAsync()), "a b");

        Assert.Equal((status, ""), (result.Status, result.Output));
        Assert.Contains(message, result.Errors);
    }

    private static string Example(string name) => Path.Combine(Checkout.Root, "examples", name);

    private async Task<Update> SnapshotAsync(string network)
    {
        using var subscriber = daemon.Client.Watch(new() { Network = network, IncludeEvents = true });
        return new Update(await subscriber.NextAsync()) { Revision = 0 };
    }
}

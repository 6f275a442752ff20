using NetDaemon.Clients.Tests.Drivers;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Conformance;

public abstract partial class Suite
{
    [Fact]
    public async Task A_mirror_shows_only_whole_revisions_even_when_cut_between_parts()
    {
        // Long ids make the tree, its list of receivers too, far larger than one message.
        string[] ids = [.. Enumerable.Range(0, 4000).Select(number => $"{number}".PadLeft(250, 'x'))];
        var wide = new TreeSpec { Name = "wide", Bottleneck = new() { Source = "hub", Receivers = { ids } } };
        await Direct.CreateAsync(Network);
        await Direct.ApplyAsync(Network, [Make.Join("hub"), .. ids.Select(id => Make.Join(id, Make.Link("hub", id)))]);
        using var driver = Drive();
        var next = driver.Watch(new WatchRequest { Network = Network });
        await next();

        _first.CutAfter(2_000_000);
        await Direct.ApplyAsync(Network, new Event { CreateTree = wide });
        var revision = await next();
        _second.CutAfter(2_000_000);
        var snapshot = await driver.Watch(new WatchRequest { Network = Network })();
        var computed = await driver.CallAsync(
            new ComputeTreeRequest { Network = Network, Spec = wide }, ComputeTreeResponse.Parser);

        Assert.Equal((false, true, 4001), (revision.Reset, snapshot.Reset, revision.Trees[0].Changes.Count));
        await AssertIsCurrentAsync(revision);
        await AssertIsCurrentAsync(snapshot);
        Assert.Equal(TextOf(snapshot.Trees), TextOf([computed.Tree]));
        Assert.True(_first.Connections >= 2 && _second.Connections >= 2);
    }

    [Fact]
    public async Task A_mirror_follows_moves_members_leaves_and_deletions()
    {
        await CreateHubAsync();
        using var driver = Drive();
        var whole = driver.Watch(new WatchRequest { Network = Network });
        var ofHub = driver.Watch(new WatchRequest { Network = Network, Node = "hub" });
        await Task.WhenAll(whole(), ofHub());
        Event[][] story =
        [
            [Leaf(1), Leaf(2), Leaf(3), Make.AddLink("n1", "n2", 5), Make.Capacitated("u", 4, "hub")],
            [Make.FailLink("hub", "n2"), Make.DeleteTree("u")],
            [new() { UpdateMembers = new() { Tree = "t", AddRoots = { "n3" } } }],
            [Make.Leave("n3")],
        ];

        var children = new List<string>();
        foreach (var events in story)
        {
            await Direct.ApplyAsync(Network, events);
            await AssertIsCurrentAsync(await whole());
            var held = (await ofHub()).Trees.Single(tree => tree.Spec.Name == "t").Changes;
            children.Add(string.Join(' ', held.Select(placement => placement.Node).Order()));
        }

        Assert.Equal(["hub n1 n2 n3", "hub n1 n3", "hub n1", "hub n1"], children);
    }

    [Fact]
    public async Task A_mirror_follows_an_update_of_a_tree_and_keeps_its_lists_and_placements()
    {
        await CreateHubAsync();
        var video = new FarthestTree { Source = "hub", Receivers = { "n1" }, Avoid = { "n2" } };
        await Direct.ApplyAsync(
            Network, Leaf(1), Leaf(2), new() { CreateTree = new() { Name = "v", Farthest = video } });
        using var driver = Drive();
        var whole = driver.Watch(new WatchRequest { Network = Network });
        var ofLeaf = driver.Watch(new WatchRequest { Network = Network, Node = "n2", Trees = { "t" } });
        await Task.WhenAll(whole(), ofLeaf());
        Event[][] story =
        [
            [Changed(new() { Name = "t", Upkeep = new() { Revert = true } }, "upkeep"),
                Changed(new() { Name = "v", Farthest = new() { Weight = "cost" } }, "farthest.weight"),
                new() { UpdateMembers = new() { Tree = "v", AddReceivers = { "n2" } } }],
            [Changed(new() { Name = "t", Capacitated = new() { Capacity = 9 } }, "upkeep", "capacitated.capacity")],
        ];

        foreach (var events in story)
        {
            await Direct.ApplyAsync(Network, events);
            await AssertIsCurrentAsync(await whole());
            Assert.Equal((await Direct.SnapshotAsync(Network)).Trees["t"].Spec, (await ofLeaf()).Trees[0].Spec);
        }

        static Event Changed(TreeSpec spec, params string[] paths) =>
            new() { UpdateTree = new() { Spec = spec, Mask = new() { Paths = { paths } } } };
    }

    [Fact]
    public async Task A_mirror_answers_for_a_node_s_children_and_its_way_to_the_root()
    {
        await CreateHubAsync();
        await Direct.ApplyAsync(Network, Leaf(2), Leaf(1), Make.AddLink("n1", "n2", 5));
        using var driver = Drive();
        var next = driver.Watch(new WatchRequest { Network = Network });

        Assert.Equal(["n1 n2", "", "", "n2 hub"], await AnswersAsync());
        await Direct.ApplyAsync(Network, Make.FailLink("hub", "n2"));
        Assert.Equal(["n1", "n2", "", "n2 n1 hub"], await AnswersAsync());
        await Direct.ApplyAsync(Network, Make.FailLink("n1", "n2"));
        Assert.Equal(["n1", "", "", "n2"], await AnswersAsync());
        await Direct.ApplyAsync(Network, Make.Leave("n2"));
        Assert.Equal(["n1", "", "", ""], await AnswersAsync());

        async Task<string[]> AnswersAsync()
        {
            await next();
            return await Task.WhenAll(
                NodesAsync("Children", "hub"), NodesAsync("Children", "n1"), NodesAsync("Children", ""),
                NodesAsync("Way", "n2"));
        }

        async Task<string> NodesAsync(string question, string node)
        {
            var about = new WayToRootRequest { Tree = "t", Node = node };
            var answer = await driver.CommandAsync(question, about, WayToRootResponse.Parser);
            return string.Join(' ', answer.Placements.Select(placement => placement.Node));
        }
    }

    [Fact]
    public async Task A_mirror_notices_a_black_hole_and_resumes_elsewhere()
    {
        await CreateHubAsync();
        using var driver = Drive(ShortSilence);
        var next = driver.Watch(new WatchRequest { Network = Network });
        await next();

        _first.BlackHole();
        await Direct.ApplyAsync(Network, Leaf(1));

        var mirrored = await next();
        Assert.False(mirrored.Reset);
        await AssertIsCurrentAsync(mirrored);
    }

    [Fact]
    public async Task A_mirror_starts_again_for_another_history_and_ends_with_its_network()
    {
        await CreateHubAsync();
        using var driver = Drive();
        var next = driver.Watch(new WatchRequest { Network = Network });
        await next();

        _first.LoseAnswers();
        await Direct.Networks.DeleteNetworkAsync(new() { Name = Network });
        await Direct.CreateAsync(Network);
        await Direct.ApplyAsync(Network, Make.Join("other"), Make.Capacitated("u", 4, "other"));
        _first.Cut();

        var mirrored = await next();
        Assert.True(mirrored.Reset);
        await AssertIsCurrentAsync(mirrored);
        await Direct.Networks.DeleteNetworkAsync(new() { Name = Network });
        Assert.Equal("NotFound", (await Assert.ThrowsAsync<DriverException>(next)).Kind);
    }

    [Fact]
    public async Task A_mirror_asks_for_causes_and_joins_a_node_s_links_even_from_a_heartbeat()
    {
        OwnLinks Links(params string[] ids) => new() { Links = { ids.Select(id => new Link { Id = id }) } };
        Update[] script =
        [
            new() { Revision = 5, Reset = true, More = true, OwnLinks = Links("one") },
            new() { Revision = 5, OwnLinks = Links("two") },
            new() { Revision = 5, PreviousRevision = 5, Heartbeat = true, OwnLinks = Links() },
        ];
        await using var scripted = new ScriptedDaemon(script);
        using var driver = Drive(addresses: [await scripted.StartAsync()]);
        var next = driver.Watch(new WatchRequest { Network = Network, Node = "a", WithCauses = true });

        Assert.Equal([Links("one", "two"), Links()], [(await next()).OwnLinks, (await next()).OwnLinks]);
        Assert.True(scripted.Requests.First().WithCauses);
    }

    [Fact]
    public async Task A_mirror_takes_a_snapshot_where_the_chain_of_revisions_breaks()
    {
        await using var scripted = new ScriptedDaemon(
            [new() { Revision = 5, Reset = true }, new() { Revision = 7, PreviousRevision = 6 }],
            [new() { Revision = 8, Reset = true }, new() { Revision = 8, PreviousRevision = 8 }],
            [new() { Revision = 9, Reset = true }, new() { Revision = 11, PreviousRevision = 9, Heartbeat = true },
                new() { Revision = 12, PreviousRevision = 11 }]);
        using var driver = Drive(addresses: [await scripted.StartAsync()]);
        var next = driver.Watch(new WatchRequest { Network = Network });

        Update[] shown = [await next(), await next(), await next(), await next()];

        Assert.Equal([5UL, 8, 9, 12], shown.Select(update => update.Revision));
        Assert.Equal([null, null, null], scripted.Requests.Select(request => request.After));
    }
}

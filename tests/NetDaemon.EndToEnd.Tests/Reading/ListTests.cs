using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests.Reading;

public sealed class ListTests(SharedDaemon daemon)
{
    private StateService.StateServiceClient State => daemon.Client.State;

    [Fact]
    public async Task The_pages_of_a_list_are_of_one_revision_while_the_network_changes()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, "abcde".Select(id => Join($"{id}")));
        var request = new ListNodesRequest { Network = network, PageSize = 2 };
        List<ListNodesResponse> pages = [];
        foreach (var id in "eca")
        {
            pages.Add(await State.ListNodesAsync(request));
            request.PageToken = pages[^1].NextPageToken;
            await daemon.Client.ApplyAsync(network, Leave($"{id}"), Join($"new-{id}"));
        }

        Assert.Equal("abcde", string.Concat(pages.SelectMany(page => page.Nodes).Select(node => node.Id)));
        Assert.All(pages, page => Assert.Equal((1UL, 5U), (page.Revision, page.Total)));
        Assert.Equal("", request.PageToken);
        var other = new ListLinksRequest { Network = network, PageToken = pages[0].NextPageToken };
        var stale = await Assert.ThrowsAsync<RpcException>(async () => await State.ListLinksAsync(other));
        Assert.Equal(StatusCode.Aborted, stale.StatusCode);
    }

    [Fact]
    public async Task A_list_that_is_larger_than_a_message_is_printed_whole()
    {
        var network = await daemon.NewNetworkAsync();
        var node = new Node { Demand = 1, Labels = { ["l"] = new string('x', 400_000) } };
        Node[] nodes = [.. "abcdefghijkl".Select(id => new Node(node) { Id = $"{id}" })];
        await daemon.Client.ApplyAsync(network, nodes.Select(one => Join(one)));

        var listed = await daemon.Process.RunAsync($"node list -n {network} --json");

        Assert.Equal(
            new ListNodesResponse { Revision = 1, Total = 12, Nodes = { nodes } },
            ListNodesResponse.Parser.ParseJson(listed.Output));
    }

    [Fact]
    public async Task Each_list_is_a_GET_with_its_filters()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(
            network, Join("r"), Join("a/1", Link("r", "a/1")), Join("b", new Link(Link("a/1", "b")) { Tags = { "t" } }),
            Join("c", Link("r", "c")), Capacitated("up", 9, "r"), FailLink("r", "c").Because("duct"));
        using var http = new HttpClient { BaseAddress = new(daemon.Process.HttpAddress, $"v1/networks/{network}/") };

        Assert.Equal(["c", "r"], (await GetAsync<ListNodesResponse>("nodes?ids=c&ids=r")).Nodes.Select(n => n.Id));
        Assert.Equal("r~a/1 r~c", await LinksAsync("node=r"));
        Assert.Equal("a/1~b", await LinksAsync("tag=t"));
        Assert.Equal("r~c", await LinksAsync("onlyDown=true"));
        Assert.Equal(["duct"], (await GetAsync<ListDownResponse>("down")).Links.Single().Causes);
        var tree = (await GetAsync<ListTreesResponse>("trees")).Trees.Single();
        Assert.Equal((Capacitated("up", 9, "r").CreateTree, 3U), (tree.Spec, tree.Summary.Attached));
        Assert.Equal("r a/1 b c", Nodes((await GetAsync<ListPlacementsResponse>("placements?tree=up")).Placements));
        Assert.Equal("b a/1 r", Nodes((await GetAsync<WayToRootResponse>("way-to-root?tree=up&node=b")).Placements));
        Assert.Equal(
            UnattachedReason.NoPath,
            (await GetAsync<WayToRootResponse>("way-to-root?tree=up&node=c")).Placements.Single().Reason);
        Assert.Equal(404, (int)(await http.GetAsync("nodes?ids=nobody")).StatusCode);

        async Task<T> GetAsync<T>(string route)
            where T : Google.Protobuf.IMessage, new() =>
            Google.Protobuf.JsonParser.Default.Parse<T>(await http.GetStringAsync(route));

        async Task<string> LinksAsync(string query) =>
            string.Join(' ', (await GetAsync<ListLinksResponse>($"links?{query}")).Links.Select(link => link.Id));

        static string Nodes(IEnumerable<Placement> all) => string.Join(' ', all.Select(placement => placement.Node));
    }
}

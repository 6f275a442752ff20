using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests.Access;

/// <summary>The token of node a, in the chain r – a – b – c, which has a dear spare link from r to c.</summary>
public sealed class NodeTokenTests(GuardedDaemon daemon) : IClassFixture<GuardedDaemon>, IAsyncLifetime
{
    private const string Network = "routers";

    private DaemonClient Router => daemon.As("node");

    public async ValueTask InitializeAsync()
    {
        await daemon.Admin.CreateAsync(Network);
        await daemon.Admin.ApplyAsync(
            Network,
            Make.Join("r"),
            Make.Join("a", new Link { A = "r", B = "a", Tags = { "fibre" } }),
            Make.Join("b", Make.Link("a", "b")),
            Make.Join("c", Make.Link("b", "c"), Make.Link("r", "c", 9)),
            Make.Capacitated("t", 10, "r"));
    }

    public async ValueTask DisposeAsync() => await daemon.Admin.Networks.DeleteNetworkAsync(new() { Name = Network });

    [Fact]
    public async Task It_reads_and_acknowledges_only_its_own_part()
    {
        Assert.Equal(StatusCode.OK, await WatchAsync(Router, new() { Node = "a" }));
        Assert.Equal(StatusCode.OK, await WatchAsync(daemon.As("odd-node"), new() { Node = "b \"c\" #" }));
        Assert.Equal(StatusCode.PermissionDenied, await WatchAsync(Router, new()));
        Assert.Equal(StatusCode.PermissionDenied, await WatchAsync(Router, new() { Node = "b" }));
        Assert.Equal(StatusCode.PermissionDenied, await WatchAsync(Router, new() { Node = "a", IncludeEvents = true }));
        Assert.Equal((StatusCode.OK, StatusCode.PermissionDenied), (await ReportAsync("a"), await ReportAsync("b")));
        Assert.Empty((await Router.Networks.ListNetworksAsync(new())).Networks);

        async Task<StatusCode> WatchAsync(DaemonClient client, WatchRequest request)
        {
            using var watch = client.Watch(new WatchRequest(request) { Network = Network });
            return (await GuardedDaemon.StatusOfAsync(watch.NextAsync)).StatusCode;
        }

        async Task<StatusCode> ReportAsync(string node) => (await GuardedDaemon.StatusOfAsync(
            () => Router.Agents.ReportAsync(new() { Network = Network, Node = node }).ResponseAsync)).StatusCode;
    }

    [Fact]
    public async Task It_fails_and_restores_its_own_links_and_hears_only_of_its_own_changes()
    {
        var failed = await Router.ApplyAsync(Network, new Event { FailLink = new() { Id = "r~a" } });
        var restored = await Router.ApplyAsync(Network, Make.RestoreLink("r", "a"), Make.RestoreLink("a", "b"));

        // Node c now hangs from r, which is none of a's business.
        Assert.Equal(["a", "b"], failed.Trees.Single().Changes.Select(change => change.Node).Order());
        Assert.Equal(3UL, restored.Revision);
    }

    [Fact]
    public async Task It_touches_only_its_own_cause_and_the_one_without_a_name()
    {
        await daemon.Admin.ApplyAsync(Network, Make.FailLink("a", "b").Because("drain"));
        using var watch = Router.Watch(new() { Network = Network, Node = "a", WithCauses = true });
        await watch.NextAsync();

        var answers = await Router.PipelineAsync(
            Make.Request(Network, Make.RestoreLink("a", "b").Because("drain")),
            Make.Request(Network, Make.FailLink("a", "b").Because("agent:b")),
            Make.Request(Network, Make.FailLink("b", "c").Because("agent:a")),
            Make.Request(Network, Make.FailLink("a", "b").Because("agent:a"), Make.FailLink("a", "b")));

        const int Denied = (int)StatusCode.PermissionDenied;
        Assert.Equal([Denied, Denied, Denied, null], answers.Select(answer => answer.Rejection?.Code));
        Assert.Contains("only use the cause \"agent:a\"", answers[0].Rejection.Message);
        Assert.Equal(["", "agent:a", "drain"], (await watch.UntilAsync(3))[0].OwnLinks.Links[1].Causes);
    }

    [Fact]
    public async Task A_single_request_is_confined_as_a_stream_is()
    {
        var foreign = await Router.Networks.ApplyOnceAsync(Make.Request(Network, Make.FailLink("b", "c")));
        var own = await Router.Networks.ApplyOnceAsync(Make.Request(Network, Make.FailLink("r", "a")));

        Assert.Equal((int)StatusCode.PermissionDenied, foreign.Rejection.Code);
        Assert.Equal(["a", "b"], own.Trees.Single().Changes.Select(change => change.Node).Order());
    }

    [Fact]
    public async Task All_other_events_get_one_refusal_whatever_exists()
    {
        Event[] events =
        [
            Make.FailLink("b", "c"), Make.FailLink("a", "c"), Make.FailLink("a", "nobody"),
            new() { FailLink = new() { Id = "b~c" } }, new() { RestoreLink = new() { Id = "nothing" } },
            new() { FailLink = new() { Tag = "fibre" } }, new() { RemoveLink = Make.Ends("a", "b") },
            new() { UpdateLink = new() { Link = new() { Id = "a~b", Cost = 0 } } }, Make.AddLink("a", "c"),
            Make.FailNode("a"), Make.Leave("a"), Make.Join("d"), Make.DeleteTree("t"), new(),
        ];

        var answers = await Router.PipelineAsync(
            events.Select(change => Make.Request(Network, Make.FailLink("a", "b"), change)));
        var counted = await Router.PipelineAsync(new ApplyRequest { Network = Network, ReportConnectivity = true });

        var refusal = Assert.Single(answers.Distinct()).Rejection;
        Assert.Equal(((int)StatusCode.PermissionDenied, 1U), (refusal.Code, refusal.EventIndex));
        Assert.Equal((int)StatusCode.PermissionDenied, counted[0].Rejection.Code);
        Assert.Equal(1UL, (await daemon.Admin.StatusAsync(Network)).Cursor.Revision);
    }

    [Fact]
    public async Task A_link_that_has_passed_to_other_nodes_is_refused_and_a_repeat_is_still_a_duplicate()
    {
        var (first, second) = (Numbered(Network, "agent", 1), Numbered(Network, "agent", 2));
        Array.ForEach([first, second], request => request.Events.Add(new Event { FailLink = new() { Id = "a~b" } }));
        await Router.PipelineAsync(first);
        await daemon.Admin.ApplyAsync(
            Network,
            new Event { RemoveLink = new() { Id = "a~b" } },
            new Event { AddLink = new() { Id = "a~b", A = "r", B = "b" } });

        var answers = await Router.PipelineAsync(first, second);

        Assert.Equal(new ApplyResponse { Sequence = 1, Revision = 2, Duplicate = true }, answers[0]);
        Assert.Equal(((int)StatusCode.PermissionDenied, 3UL), (answers[1].Rejection.Code, answers[1].Revision));
    }

    [Fact]
    public async Task Its_producers_neither_see_nor_block_another_s()
    {
        await daemon.Admin.PipelineAsync(Numbered(Network, "planner", 1));

        var own = await Router.PipelineAsync(
            Numbered(Network, "planner", 1), Numbered(Network, "planner", 99), Numbered(Network, "planner", 99));
        var planner = await daemon.Admin.PipelineAsync(Numbered(Network, "planner", 2));

        Assert.Equal([false, false, true], own.Select(answer => answer.Duplicate));
        Assert.Equal(new ApplyResponse { Sequence = 2, Revision = 5 }, planner[0]);
    }

    [Fact]
    public async Task It_cannot_push_other_producers_out_of_the_network_s_memory()
    {
        await daemon.Admin.CreateAsync("flood");

        var answers = await daemon.As("flooder").PipelineAsync(
            Enumerable.Range(0, 200).Select(number => Numbered("flood", $"p{number}", 1)));

        Assert.Null(answers[63].Rejection);
        Assert.Contains(answers, answer => answer.Rejection?.Code == (int)StatusCode.ResourceExhausted);
    }

    private static ApplyRequest Numbered(string network, string producer, ulong sequence) =>
        new() { Network = network, Producer = producer, Sequence = sequence };
}

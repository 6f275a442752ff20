using Grpc.Core;
using NetDaemon.Clients.Tests.Conformance;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Agent;

public sealed class AgentTests(SharedDaemon daemon)
{
    private AgentService.AgentServiceClient Agents => new(daemon.Client.Channel);

    [Fact]
    public async Task An_agent_prints_its_part_of_each_revision_and_goes_on_after_a_restart()
    {
        await using var own = await DaemonProcess.StartAsync();
        using var proxy = new Proxy(() => own.Address);
        await own.Client.CreateAsync("net");
        await own.Client.ApplyAsync("net", Triangle());
        using var agent = new Child(
            [.. Netd.Command, .. $"agent -n net --node a --backend jsonl --server {proxy.Address}".Split(' ')]);

        Assert.Equal(
            """
            {"revision":1,"reset":true,"add":[{"tree":"t","to":"parent","node":"r","link":"r~a"},
            {"tree":"t","to":"child","node":"b","link":"a~b"}],"remove":[],"trees":[{"tree":"t","traffic":"up",
            "parent":{"node":"r","link":"r~a"},"children":[{"node":"b","link":"a~b"}],"source":false,"receiver":false}]}
            """.ReplaceLineEndings(""),
            await agent.ReadLineAsync());

        await own.RestartAsync();
        var cut = await own.RunAsync("link fail r a -n net");

        Assert.Equal(0, cut.Status);
        Assert.StartsWith(
            """
            {"revision":2,"reset":false,"add":[{"tree":"t","to":"parent","node":"b","link":"a~b"}],"remove":[
            {"tree":"t","to":"parent","node":"r","link":"r~a"},{"tree":"t","to":"child","node":"b","link":"a~b"}],
            """.ReplaceLineEndings(""),
            await agent.ReadLineAsync());
        await Eventually.HoldsAsync(
            async () => (await own.RunAsync("status -n net")).Output.Contains("a     current  2"));
    }

    [Fact]
    public async Task Only_an_agent_that_lacks_what_concerns_it_lags()
    {
        var place = await CreateAsync();
        await Task.WhenAll(ReportAsync(place, "r"), ReportAsync(place, "a"), ReportAsync(place, "b"));
        await daemon.Client.ApplyAsync(place.Network, Make.Join("c", Make.Link("b", "c")));

        var listed = await Agents.ListAgentsAsync(new() { Network = place.Network });
        Assert.Equal("a Current, b Lagging, r Current", Show(listed.Agents));
        Assert.Equal("", Show((await AwaitAsync(place, revision: 1, reportingOnly: true)).Pending));
        Assert.Equal("b Lagging, c Absent", Show((await AwaitAsync(place, revision: 2)).Pending));

        var waiting = AwaitAsync(place, revision: 2, seconds: 600);
        await Task.WhenAll(ReportAsync(place, "b", revision: 2), ReportAsync(place, "c", revision: 2));
        Assert.Equal(new AwaitInstalledResponse { Revision = 2, Installed = true, UnfollowedCount = 0 }, await waiting);
    }

    [Fact]
    public async Task A_node_that_is_down_and_a_tree_that_is_not_followed_hold_nobody_up()
    {
        var place = await CreateAsync();
        await Task.WhenAll(ReportAsync(place, "a", tree: "other"), ReportAsync(place, "b"));

        await daemon.Client.ApplyAsync(place.Network, Make.FailNode("b"));

        Assert.True((await AwaitAsync(place, revision: 2, reportingOnly: true)).Installed);
    }

    [Fact]
    public async Task The_command_line_says_who_lags_and_who_failed()
    {
        var place = await CreateAsync();
        await ReportAsync(place, "b");
        await ReportAsync(place, "a", failure: new() { Revision = 2, Message = "table full" });

        // A failure ends the wait long before the hour is up.
        var waited = await daemon.Process.RunAsync($"link fail r a --wait 3600 -n {place.Network}");
        var status = await daemon.Process.RunAsync($"status -n {place.Network}");

        Assert.Equal(
            (1, "netd: Revision 2 stands, but is not installed: a failed (table full); b lags; r has no agent.\n"),
            (waited.Status, waited.Errors));
        Assert.Contains("at revision 2: 2 agents, 1 lagging, 1 failed", status.Output);
        Assert.Matches(@"a +failed.* 1 .* revision 2: table full\nb +lagging", status.Output);
    }

    [Fact]
    public async Task A_wait_warns_of_trees_that_are_not_followed_and_can_fail_for_them()
    {
        var place = await CreateAsync();
        await daemon.Client.ApplyAsync(place.Network, Make.Capacitated("new", 8, "r"));
        await Task.WhenAll(
            ReportAsync(place, "r", 2), ReportAsync(place, "a", 2, tree: "other"), ReportAsync(place, "b", 2));

        var warned = await daemon.Process.RunAsync($"status --wait 0 -n {place.Network}");
        var failed = await daemon.Process.RunAsync($"status --wait 0 --require-followed -n {place.Network}");

        const string Cause = "no agent follows tree new; tree t is not followed at a.\n";
        Assert.Equal((0, $"netd: warning: Revision 2 is installed, but {Cause}"), (warned.Status, warned.Errors));
        Assert.Equal((1, $"netd: Revision 2 stands, but {Cause}"), (failed.Status, failed.Errors));
    }

    [Fact]
    public async Task Bad_reports_and_waits_are_refused_and_another_history_counts_for_nothing()
    {
        var place = await CreateAsync();
        (StatusCode Code, Task Call)[] mistakes =
        [
            (StatusCode.NotFound, ReportAsync(place, "nobody")),
            (StatusCode.OutOfRange, ReportAsync(place, "a", revision: 9)),
            (StatusCode.InvalidArgument, ReportAsync(place, "a", failure: new() { Message = "two\nlines" })),
            (StatusCode.OutOfRange, AwaitAsync(place, revision: 9)),
            (StatusCode.InvalidArgument, AwaitAsync(place, revision: 1, seconds: double.NaN)),
            (StatusCode.InvalidArgument, AwaitTurnAsync(null)),
            (StatusCode.OutOfRange, AwaitTurnAsync(new() { History = place.History, Revision = 9 })),
        ];

        foreach (var (code, call) in mistakes)
        {
            Assert.Equal(code, (await Assert.ThrowsAsync<RpcException>(() => call)).StatusCode);
        }

        await ReportAsync(place with { History = "another" }, "a");
        Assert.Equal("a Lagging", Show((await AwaitAsync(place, revision: 1, reportingOnly: true)).Pending));
        Assert.Equal(new(), await AwaitTurnAsync(new() { History = "another", Revision = 9 }));

        async Task<AwaitTurnResponse> AwaitTurnAsync(Cursor? move) =>
            await Agents.AwaitTurnAsync(new() { Network = place.Network, Node = "a", Move = move });
    }

    private static Event[] Triangle() =>
    [
        Make.Join("r"),
        Make.Join("a", Make.Link("r", "a")),
        Make.Join("b", Make.Link("a", "b"), Make.Link("r", "b", 5)),
        Make.Capacitated("t", 8, "r"),
    ];

    private static string Show(IEnumerable<AgentStatus> agents) =>
        string.Join(", ", agents.Select(agent => $"{agent.Node} {agent.State}"));

    private async Task<Place> CreateAsync()
    {
        var status = await daemon.Client.CreateAsync(daemon.NewName());
        await daemon.Client.ApplyAsync(status.Network.Name, Triangle());
        return new Place(status.Network.Name, status.Cursor.History);
    }

    private async Task ReportAsync(
        Place place, string node, ulong revision = 1, string tree = "t", InstallFailure? failure = null) =>
        await Agents.ReportAsync(new ReportRequest
        {
            Network = place.Network,
            Node = node,
            Trees = { tree },
            Installed = new Cursor { History = place.History, Revision = revision },
            Failure = failure,
        });

    private async Task<AwaitInstalledResponse> AwaitAsync(
        Place place, ulong revision, double seconds = 0, bool reportingOnly = false) =>
        await Agents.AwaitInstalledAsync(
            new() { Network = place.Network, Revision = revision, Seconds = seconds, ReportingOnly = reportingOnly },
            deadline: DaemonClient.Deadline);

    private sealed record Place(string Network, string History);
}

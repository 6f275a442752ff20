using System.Net;
using Microsoft.Extensions.Time.Testing;
using NetDaemon.Server.Settings;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Server.Tests;

/// <summary>What becomes of agents that say nothing, on a clock that the test moves.</summary>
public sealed class AgentTimeTests : IAsyncLifetime
{
    private readonly TemporaryFolder _folder = new();
    private readonly FakeTimeProvider _time = new();
    private Daemon _daemon = null!;
    private DaemonClient _client = null!;
    private string _history = "";

    public async ValueTask InitializeAsync()
    {
        var options = new DaemonOptions { DataFolder = _folder.Path, Time = _time, Http = new(IPAddress.Loopback, 0) };
        _daemon = await Daemon.StartAsync(options, _ => { });
        _client = new DaemonClient(_daemon.Address);
        _history = (await _client.CreateAsync("n")).Cursor.History;
        await _client.ApplyAsync(
            "n", Join("r"), Join("a", Link("r", "a")), Join("b", Link("a", "b"), Link("r", "b", 5)), Join("c"),
            Capacitated("t", 8, "r"));
    }

    [Fact]
    public async Task Metrics_count_agents_by_state_and_forget_those_whose_node_has_left()
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        await ReportAsync("c", revision: 1);
        _time.Advance(TimeSpan.FromSeconds(16));
        await ReportAsync("r", revision: 1);
        await ReportAsync("a", revision: 0);
        await ReportAsync("b", revision: 0, new InstallFailure { Revision = 1, Message = "table full" });

        await StartAndStopAnotherDaemonAsync();
        var metrics = await ScrapeAsync();

        Assert.All(["current", "lagging", "failed", "silent"], state => Assert.Contains(Count(state, 1), metrics));
        await _client.ApplyAsync("n", Leave("c"));
        await Eventually.HoldsAsync(async () => (await ScrapeAsync()).Contains(Count("silent", 0)));

        Task<string> ScrapeAsync() => http.GetStringAsync(new Uri(_daemon.HttpAddress!, "/metrics"));
        static string Count(string state, int count) => $"netd_agents{{network=\"n\",state=\"{state}\"}} {count}";
    }

    [Fact]
    public async Task An_agent_fails_while_it_is_attached_to_a_tree_whose_kind_it_lacks()
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        await _client.ApplyAsync("n", MakeMulticast.Create(MakeMulticast.ShortestPath("tv", "r", "a", "c")));
        await Task.WhenAll(KnowsAsync("r", "capacitated", "shortest_path", "later"), KnowsAsync("a"));
        await Task.WhenAll(KnowsAsync("b"), KnowsAsync("c"));

        await Eventually.HoldsAsync(async () =>
            (await http.GetStringAsync(new Uri(_daemon.HttpAddress!, "/metrics"))).Contains("state=\"failed\"} 1"));
        var waited = await _client.Agents.AwaitInstalledAsync(new() { Network = "n", Seconds = 3600 });
        var failed = Assert.Single(waited.Pending);
        Assert.Equal(("a", AgentState.Failed, 2ul), (failed.Node, failed.State, failed.Failure.Revision));
        Assert.StartsWith("tv is a shortest-path tree, which this agent does not know", failed.Failure.Message);

        await KnowsAsync("a", "capacitated", "shortest_path");
        Assert.Empty(await FailedAsync());
        await KnowsAsync("b", "shortest_path");
        Assert.Equal(["b"], await FailedAsync());
        await _client.Agents.ReportAsync(new() { Network = "n", Node = "b", Kinds = { "twin" }, Trees = { "tv" } });
        Assert.Empty(await FailedAsync());

        async Task KnowsAsync(string node, params string[] kinds) => await _client.Agents.ReportAsync(new()
        {
            Network = "n",
            Node = node,
            Kinds = { kinds },
            Installed = new() { History = _history, Revision = 2 },
        });

        async Task<IEnumerable<string>> FailedAsync() =>
            from agent in (await _client.Agents.ListAgentsAsync(new() { Network = "n" })).Agents
            where agent.State == AgentState.Failed
            select agent.Node;
    }

    [Fact]
    public async Task A_move_goes_from_the_root_down_and_on_without_an_agent_that_is_late()
    {
        await Task.WhenAll(ReportAsync("r", revision: 1), ReportAsync("a", revision: 1), ReportAsync("b", revision: 1));
        await _client.ApplyAsync("n", new Event(FailLink("r", "a")) { Cause = "drain" });

        var (ofA, ofB) = (AwaitTurnAsync("a", done: 0), AwaitTurnAsync("b", done: 0));
        await Task.Delay(50);
        Assert.False(ofB.IsCompleted);
        await ReportAsync("r", revision: 2);
        Assert.Equal(new AwaitTurnResponse { Step = 1, Trees = { "t" } }, await ofB);

        // Node b never says that it has taken its step.
        Assert.False(ofA.IsCompleted);
        _time.Advance(TimeSpan.FromSeconds(5));
        Assert.Equal(new AwaitTurnResponse { Step = 2, Trees = { "t" } }, await ofA);
        Assert.Equal(new AwaitTurnResponse(), await AwaitTurnAsync("a", done: 2));
    }

    public async ValueTask DisposeAsync()
    {
        _client.Dispose();
        await _daemon.DisposeAsync();
        _folder.Dispose();
    }

    /// <summary>Its gauges have the same names, and must not take ours with them when it stops.</summary>
    private static async Task StartAndStopAnotherDaemonAsync()
    {
        using var folder = new TemporaryFolder();
        await using var other = await Daemon.StartAsync(new DaemonOptions { DataFolder = folder.Path }, _ => { });
    }

    private async Task ReportAsync(string node, ulong revision, InstallFailure? failure = null) =>
        await _client.Agents.ReportAsync(new ReportRequest
        {
            Network = "n",
            Node = node,
            Installed = new Cursor { History = _history, Revision = revision },
            Failure = failure,
            TakesTurns = true,
        });

    private async Task<AwaitTurnResponse> AwaitTurnAsync(string node, uint done) => await _client.Agents.AwaitTurnAsync(
        new() { Network = "n", Node = node, Move = new() { History = _history, Revision = 2 }, Done = done },
        deadline: DaemonClient.Deadline);
}

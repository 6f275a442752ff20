using System.Text.Json;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Agent;

/// <summary>One router and its daemon, in a network namespace of their own. The daemon is asked over HTTP.</summary>
internal sealed class LinuxRouter(NetworkNamespace space, string node) : IDisposable
{
    private const string Server = "127.0.0.1:7000";
    private const string Http = "127.0.0.1:7001";
    private const string Networks = $"http://{Http}/v1/networks";

    private readonly TemporaryFolder _folder = new();
    private Child? _agent;

    public NetworkNamespace Space => space;

    public static async Task<LinuxRouter> StartAsync(string node, params Event[] events)
    {
        var router = new LinuxRouter(await NetworkNamespace.CreateAsync(), node);
        try
        {
            var data = Path.Combine(router._folder.Path, "data");
            router.Space.Start([.. Netd.Command, "serve", "--data", data, "--listen", Server, "--http", Http]);
            await router.Space.UntilAsync($"curl -s --noproxy '*' {Networks}", "networks");
            await router.CurlAsync("", """{"network": {"name": "net"}}""");
            await router.ApplyAsync(events);
            return router;
        }
        catch
        {
            router.Dispose();
            throw;
        }
    }

    public Task AddInterfaceAsync(string name, string address) => space.ShellAsync(
        $"ip link add {name} up type veth peer name {name}-far; ip address add {address} dev {name}; "
        + $"ip link set {name}-far up");

    public void StartAgent(object config) => _agent = space.Start(
    [
        .. Netd.Command, "agent", "-n", "net", "--node", node, "--hold-down", "0", "--server", Server,
        "--config", _folder.Write("config.json", JsonSerializer.Serialize(config)),
    ]);

    public Task ReloadAsync(object config)
    {
        File.Move(
            _folder.Write("new.json", JsonSerializer.Serialize(config)),
            Path.Combine(_folder.Path, "config.json"),
            overwrite: true);
        return space.ShellAsync($"kill -HUP {_agent!.Process.Id}");
    }

    /// <summary>Stops the agent cleanly, and gives its log.</summary>
    public async Task<string> StopAgentAsync()
    {
        await space.ShellAsync($"kill -TERM {_agent!.Process.Id}");
        await _agent.Process.WaitForExitAsync().WaitAsync(Netd.Patience);
        Assert.Equal(0, _agent.Process.ExitCode);
        return await _agent.Errors;
    }

    public async Task<ApplyResponse> ApplyAsync(params Event[] events) =>
        ApplyResponse.Parser.ParseJson(await CurlAsync("/net/apply", $"{new ApplyRequest { Events = { events } }}"));

    public Task UntilAsync(Func<AgentStatus, bool> holds) => Eventually.HoldsAsync(async () =>
        ListAgentsResponse.Parser.ParseJson(await CurlAsync("/net/agents")).Agents is [var only] && holds(only));

    public Task UntilCurrentAsync() => UntilAsync(agent => agent.State == AgentState.Current);

    public Task UntilFailedAsync(string failure) => UntilAsync(agent => agent.Failure?.Message == failure);

    /// <summary>Waits until these are a link's causes. A restore's preview names those that it leaves.</summary>
    public Task UntilHeldByAsync(string link, params string[] causes) => Eventually.HoldsAsync(async () =>
    {
        var probe = new PreviewRequest { Events = { new Event { RestoreLink = new() { Id = link }, Cause = "none" } } };
        var answer = PreviewResponse.Parser.ParseJson(await CurlAsync("/net/preview", $"{probe}"));
        return (answer.StillDown?.Links ?? []).SelectMany(held => held.Causes).SequenceEqual(causes);
    });

    public void Dispose()
    {
        space.Dispose();
        _folder.Dispose();
    }

    private Task<string> CurlAsync(string path, string? body = null) => space.RunAsync(
    [
        "curl", "-sS", "--fail-with-body", "--noproxy", "*", Networks + path,
        .. body is null ? [] : new[] { "-H", "content-type: application/json", "-d", body },
    ]);
}

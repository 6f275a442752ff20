using System.Net;
using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests.Access;

public sealed class RightsTests(GuardedDaemon daemon) : IClassFixture<GuardedDaemon>
{
    [Fact]
    public async Task Each_request_of_a_stream_is_judged_by_its_own_network_and_answered_in_its_turn()
    {
        string[] networks = ["written", "seen", "written", "written", "unseen", "absent"];
        await Task.WhenAll(networks[..^1].Distinct().Select(name => daemon.Admin.CreateAsync(name)));
        var requests = Enumerable.Range(0, 300).Select(number => new ApplyRequest
        {
            Network = networks[number % networks.Length],
            Sequence = (ulong)number,
        }).ToList();

        var answers = await daemon.As("mixed").PipelineAsync(requests);
        var listed = await daemon.As("mixed").Networks.ListNetworksAsync(new());

        Assert.Equal(
            requests.Select(sent => (sent.Sequence, sent.Network == "written" ? 0 : (int)StatusCode.PermissionDenied)),
            answers.Select(answer => (answer.Sequence, answer.Rejection?.Code ?? 0)));
        Assert.All(answers.Where(answer => answer.Rejection is not null), answer => Assert.Equal(0UL, answer.Revision));
        Assert.Equal(
            ["seen 0", "written 150"], listed.Networks.Select(seen => $"{seen.Network.Name} {seen.Cursor.Revision}"));
    }

    [Fact]
    public async Task A_load_goes_on_under_the_name_in_its_first_message()
    {
        using var load = daemon.As("own-admin").Networks.LoadNetwork(deadline: DaemonClient.Deadline);
        await load.RequestStream.WriteAsync(new() { Network = new() { Name = "own.2" }, Events = { Make.Join("a") } });
        await load.RequestStream.WriteAsync(new() { Events = { Make.Join("b") }, Last = true });

        Assert.Equal(2U, (await load).Status.Nodes);
    }

    [Theory]
    [InlineData("/healthz", null, HttpStatusCode.OK)]
    [InlineData("/livez", "unknown", HttpStatusCode.OK)]
    [InlineData("/readyz", null, HttpStatusCode.OK)]
    [InlineData("/metrics", null, HttpStatusCode.Unauthorized)]
    [InlineData("/metrics", "unknown", HttpStatusCode.Unauthorized)]
    [InlineData("/metrics", "own-admin", HttpStatusCode.Forbidden)]
    [InlineData("/METRICS/", "node", HttpStatusCode.Forbidden)]
    [InlineData("/metrics", "read", HttpStatusCode.OK)]
    public async Task Only_health_is_open_on_the_HTTP_port(string path, string? token, HttpStatusCode expected)
    {
        using var http = new Identity(token is null ? null : GuardedDaemon.Secret + token).Http();
        using var answer = await http.GetAsync(new Uri(daemon.Process.HttpAddress, path));

        Assert.Equal(expected, answer.StatusCode);
        Assert.Equal(expected == HttpStatusCode.Unauthorized ? "Bearer" : "", $"{answer.Headers.WwwAuthenticate}");
    }

    [Fact]
    public async Task The_health_service_needs_no_token()
    {
        var health = new Grpc.Health.V1.Health.HealthClient(daemon.Process.Client.Channel);

        Assert.Equal("Serving", $"{(await health.CheckAsync(new())).Status}");
    }

    [Fact]
    public async Task A_command_takes_its_token_from_a_flag_a_file_or_the_environment()
    {
        var token = $"{GuardedDaemon.Secret}admin";
        var results = await Task.WhenAll(
            RunAsync("NETD_TOKEN=wrong", "--token-file", daemon.Folder.Write("token", $"{token}\n")),
            RunAsync($"NETD_TOKEN={token}"),
            RunAsync($"NETD_TOKEN={token}", "--token", $"{token}!"),
            RunAsync($"NETD_TOKEN={token}", "--help"));

        Assert.Equal([0, 0, 1, 0], results.Select(result => result.Status));
        Assert.Equal("netd: The token is not known. (UNAUTHENTICATED)\n", results[2].Errors);
        Assert.DoesNotContain(token, results[3].Output);

        Task<CommandResult> RunAsync(string variable, params string[] flags) =>
            Command.RunAsync([variable], ["network", "list", "--server", $"{daemon.Process.Address}", .. flags]);
    }
}

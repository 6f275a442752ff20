using System.Net;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Http;

public sealed class TokenTests
{
    [Fact]
    public async Task Tokens_apply_as_on_gRPC()
    {
        using var folder = new TemporaryFolder();
        var tokens = Path.Combine(folder.Path, "tokens");
        await File.WriteAllTextAsync(tokens, "admin-0123456789abcdef admin\nreader-0123456789abcdef read open\n");
        await using var daemon = await DaemonProcess.StartAsync("--tokens", tokens);
        daemon.ExpectedInLog = line => line.Contains(tokens);
        var (admin, reader, stranger) = (As("admin"), As("reader"), As("stranger"));
        foreach (var name in new[] { "open", "hidden" })
        {
            await admin.PostAsync("/v1/networks", $$$"""{"network": {"name": "{{{name}}}"}}""");
        }

        Assert.Equal(HttpStatusCode.Unauthorized, (await stranger.GetAsync("/v1/networks")).Status);
        Assert.Equal(HttpStatusCode.Unauthorized, (await new JsonClient(daemon).GetAsync("/v1/networks")).Status);
        Assert.Equal(HttpStatusCode.Forbidden, (await reader.PostAsync("/v1/networks/open/apply", "{}")).Status);
        Assert.Equal(HttpStatusCode.Forbidden, (await reader.GetAsync("/v1/networks/hidden/watch")).Status);
        Assert.Equal(HttpStatusCode.OK, (await admin.PostAsync("/v1/networks/open/apply", "{}")).Status);
        var snapshot = await reader.LinesAsync("/v1/networks/open/watch").FirstAsync();
        Assert.Equal("1", (string?)snapshot["updates"]![0]!["revision"]);
        Assert.Single((await reader.GetAsync("/v1/networks")).Json["networks"]!.AsArray());

        JsonClient As(string who) => new(daemon, ("Authorization", $"Bearer {who}-0123456789abcdef"));
    }
}

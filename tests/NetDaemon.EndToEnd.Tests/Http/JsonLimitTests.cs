using System.Net;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Http;

public sealed class JsonLimitTests
{
    [Fact]
    public async Task The_limits_on_a_request_and_on_streams_apply_as_on_gRPC()
    {
        await using var daemon = await DaemonProcess.StartAsync("--max-request-bytes", "65536", "--max-streams", "1");
        var (http, large) = (new JsonClient(daemon), new string(' ', 70_000));
        await http.PostAsync("/v1/networks", """{"network": {"name": "n"}}""");
        await using var watch = http.LinesAsync("/v1/networks/n/watch").GetAsyncEnumerator();
        await watch.MoveNextAsync();

        var sized = await http.PostAsync("/v1/networks/n/apply", large);
        var chunked = await new JsonClient(daemon, ("Transfer-Encoding", "chunked")).PostAsync("/v1/networks", large);
        var second = await http.GetAsync("/v1/networks/n/watch");

        Assert.Equal((HttpStatusCode.RequestEntityTooLarge, 8), (sized.Status, (int)sized.Json["code"]!));
        Assert.Equal((sized.Status, sized.Text), (chunked.Status, chunked.Text));
        Assert.Equal((HttpStatusCode.TooManyRequests, 8), (second.Status, (int)second.Json["code"]!));
    }
}

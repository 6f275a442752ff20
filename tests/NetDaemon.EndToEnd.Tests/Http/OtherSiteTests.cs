using System.Net;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Http;

public sealed class OtherSiteTests(SharedDaemon daemon)
{
    [Theory]
    [InlineData("Host", "rebound.example:PORT")]
    [InlineData("Host", "localhost.rebound.example")]
    [InlineData("Host", "127.0.0.1.rebound.example")]
    [InlineData("Origin", "http://other.example")]
    [InlineData("Origin", "http://other.example:PORT")]
    [InlineData("Origin", "null")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "http://127.0.0.1")]
    [InlineData("Sec-Fetch-Site", "cross-site")]
    [InlineData("Sec-Fetch-Site", "same-site")]
    public async Task Another_site_can_neither_read_nor_write(string header, string value)
    {
        var (other, name) = (With(daemon.Process, (header, value)), await daemon.NewNetworkAsync());
        foreach (var path in new[] { "/", "/v1/networks", "/metrics", "/openapi.json" })
        {
            var reply = await other.GetAsync(path);
            Assert.Equal(HttpStatusCode.Forbidden, reply.Status);
            Assert.StartsWith(header, (string?)reply.Json["message"]);
        }

        Assert.Equal(HttpStatusCode.OK, (await other.GetAsync("/healthz")).Status);
        Assert.Equal(HttpStatusCode.Forbidden, (await other.PostAsync($"/v1/networks/{name}/apply", "{}")).Status);
        var own = await With(daemon.Process).PostAsync($"/v1/networks/{name}/apply", "{}");
        Assert.Equal("1", (string?)own.Json["revision"]);
    }

    [Theory]
    [InlineData("127.0.0.1:PORT")]
    [InlineData("localhost:PORT")]
    [InlineData("[::1]:PORT")]
    [InlineData("localhost:8000")]
    public async Task The_own_page_is_served_also_through_a_tunnel(string host)
    {
        var own = With(daemon.Process, ("Host", host), ("Origin", $"http://{host}"));

        Assert.Equal(HttpStatusCode.OK, (await own.GetAsync("/v1/networks")).Status);
    }

    [Theory]
    [InlineData("text/plain")]
    [InlineData("application/x-www-form-urlencoded")]
    public async Task What_a_form_can_post_is_refused_even_without_an_origin(string type)
    {
        var reply = await With(daemon.Process).PostAsync("/v1/networks", """{"network": {"name": "form"}}""", type);

        Assert.Equal(HttpStatusCode.UnsupportedMediaType, reply.Status);
    }

    [Fact]
    public async Task A_proxy_is_let_in_by_its_name()
    {
        await using var named = await DaemonProcess.StartAsync("--http-name", "netd.example");

        Assert.Equal(
            HttpStatusCode.OK, await StatusAsync(("Host", "netd.example"), ("Origin", "https://netd.example")));
        Assert.Equal(HttpStatusCode.OK, await StatusAsync(("Origin", "https://netd.example")));
        Assert.Equal(HttpStatusCode.Forbidden, await StatusAsync(("Origin", "https://netd.example:8443")));
        Assert.Equal(HttpStatusCode.Forbidden, await StatusAsync(("Host", "other.example")));
        Assert.Equal(2, (await Netd.RunAsync(["serve", "--http-name", "https://netd.example/"])).Status);

        async Task<HttpStatusCode> StatusAsync(params (string, string)[] headers) =>
            (await With(named, headers).GetAsync("/v1/networks")).Status;
    }

    private static JsonClient With(DaemonProcess process, params (string Name, string Value)[] headers) => new(
        process,
        [.. headers.Select(header => (header.Name, header.Value.Replace("PORT", $"{process.HttpAddress.Port}")))]);
}

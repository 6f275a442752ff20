using System.Net;

namespace NetDaemon.EndToEnd.Tests.Http;

public sealed class PageFileTests(SharedDaemon daemon)
{
    private readonly JsonClient _http = new(daemon.Process);

    [Theory]
    [InlineData("/", "text/html")]
    [InlineData("/worker/main.js", "text/javascript")]
    [InlineData("/styles/theme.css", "text/css")]
    [InlineData("/favicon.ico", "image/svg+xml")]
    public async Task Each_file_comes_under_a_strict_policy(string path, string type)
    {
        using var response = await _http.OpenAsync(HttpMethod.Get, path);
        var policy = Assert.Single(response.Headers.GetValues("Content-Security-Policy"));

        Assert.Equal((HttpStatusCode.OK, type), (response.StatusCode, response.Content.Headers.ContentType?.MediaType));
        Assert.StartsWith("default-src 'none'; script-src 'self';", policy);
        Assert.DoesNotContain("unsafe", policy);
    }

    [Fact]
    public async Task A_file_that_the_browser_has_is_not_sent_again()
    {
        using var first = await _http.OpenAsync(HttpMethod.Get, "/ui/main.js");
        var holder = new JsonClient(daemon.Process, ("If-None-Match", first.Headers.ETag!.Tag));

        Assert.Equal(HttpStatusCode.NotModified, (await holder.GetAsync("/ui/main.js")).Status);
    }

    [Fact]
    public async Task A_link_on_another_site_opens_the_page_and_nothing_else()
    {
        var follower = new JsonClient(daemon.Process, ("Sec-Fetch-Site", "cross-site"), ("Sec-Fetch-Dest", "document"));

        Assert.Equal(HttpStatusCode.OK, (await follower.GetAsync("/?network=a&node=b")).Status);
        Assert.Equal(HttpStatusCode.Forbidden, (await follower.GetAsync("/v1/networks")).Status);
    }
}

using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Http;

internal sealed record Reply(HttpStatusCode Status, string Text)
{
    public JsonNode Json => JsonNode.Parse(Text)!;
}

/// <summary>Calls a daemon's HTTP port as `curl` would.</summary>
internal sealed class JsonClient(DaemonProcess daemon, params (string Name, string Value)[] headers)
{
    private static readonly HttpClient Http =
        new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Netd.Patience };

    public Task<Reply> GetAsync(string path) => SendAsync(HttpMethod.Get, path);

    public Task<Reply> PostAsync(string path, string body, string type = "application/json") =>
        SendAsync(HttpMethod.Post, path, new StringContent(body, Encoding.UTF8, type));

    public async Task<Reply> SendAsync(HttpMethod verb, string path, HttpContent? body = null)
    {
        using var response = await OpenAsync(verb, path, body);
        return new Reply(response.StatusCode, await response.Content.ReadAsStringAsync().WaitAsync(Netd.Patience));
    }

    /// <summary>The lines of a stream, each as soon as it comes.</summary>
    public async IAsyncEnumerable<JsonNode> LinesAsync(string path)
    {
        using var response = await OpenAsync(HttpMethod.Get, path);
        using var lines = new StreamReader(await response.EnsureSuccessStatusCode().Content.ReadAsStreamAsync());
        while (await lines.ReadLineAsync().WaitAsync(Netd.Patience) is { } line)
        {
            yield return JsonNode.Parse(line)!;
        }
    }

    public Task<HttpResponseMessage> OpenAsync(HttpMethod verb, string path, HttpContent? body = null)
    {
        var request = new HttpRequestMessage(verb, new Uri(daemon.HttpAddress, path)) { Content = body };
        foreach (var (name, value) in headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        return Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
    }
}

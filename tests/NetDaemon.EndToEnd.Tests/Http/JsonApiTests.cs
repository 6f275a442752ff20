using System.Net;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests.Http;

public sealed class JsonApiTests(SharedDaemon daemon)
{
    private const string Odd = "../a/b?c=%2F&d #<é>";

    private readonly JsonClient _http = new(daemon.Process);

    [Fact]
    public async Task A_network_is_created_changed_listed_and_deleted()
    {
        var name = $"{daemon.NewName()}.json";
        var created = await _http.PostAsync("/v1/networks", $$$"""{"network": {"name": "{{{name}}}"}}""");
        var applied = await _http.PostAsync($"/v1/networks/{name}/apply", Events(Make.Join("a"), Make.Join("b")));
        var listed = JsonParser.Default.Parse<ListNetworksResponse>((await _http.GetAsync("/v1/networks")).Text);
        var deleted = await _http.SendAsync(HttpMethod.Delete, $"/v1/networks/{name}");
        var again = await _http.SendAsync(HttpMethod.Delete, $"/v1/networks/{name}");

        Assert.Equal("0", (string?)created.Json["status"]!["cursor"]!["revision"]);
        Assert.Equal("1", (string?)applied.Json["revision"]);
        Assert.Equal(2u, listed.Networks.Single(status => status.Network.Name == name).Nodes);
        Assert.Equal((HttpStatusCode.OK, HttpStatusCode.NotFound), (deleted.Status, again.Status));
    }

    [Fact]
    public async Task A_request_with_a_producer_is_applied_once_over_either_protocol()
    {
        var request = Make.Request(await daemon.NewNetworkAsync(), Make.Join("a"));
        (request.Producer, request.Sequence) = ("p", 1);

        var first = await daemon.Client.Networks.ApplyOnceAsync(request);
        var second = await _http.PostAsync($"/v1/networks/{request.Network}/apply", request.ToString());

        Assert.Equal((1ul, false), (first.Revision, first.Duplicate));
        Assert.Equal(("1", true), ((string?)second.Json["revision"], (bool)second.Json["duplicate"]!));
    }

    [Fact]
    public async Task A_rejection_has_an_error_status_and_names_its_event()
    {
        var request = Make.Request(await daemon.NewNetworkAsync(), Make.Join("a"), Make.Join("a"));

        var reply = await _http.PostAsync($"/v1/networks/{request.Network}/apply", request.ToString());
        var answer = await daemon.Client.Networks.ApplyOnceAsync(request);

        Assert.Equal((HttpStatusCode.Conflict, 6), (reply.Status, (int)reply.Json["code"]!));
        Assert.Equal(1, (int)reply.Json["rejection"]!["eventIndex"]!);
        Assert.Equal((0ul, answer.Rejection.Message), (answer.Revision, (string?)reply.Json["message"]));
    }

    [Fact]
    public async Task Infinity_goes_in_and_comes_out()
    {
        var path = await PairAsync();

        var reply = await _http.PostAsync($"{path}/capacity", $$"""{"pairs": [{"a": "hub", "b": "{{Odd}}"}]}""");

        Assert.Equal("Infinity", (string?)reply.Json["answers"]![0]!["value"]);
    }

    [Fact]
    public async Task A_watch_sends_each_revision_at_once_resumes_and_ends_with_its_error()
    {
        var path = await PairAsync();
        var query = $"node={Uri.EscapeDataString(Odd)}&trees=t";
        await using var lines = _http.LinesAsync($"{path}/watch?{query}").GetAsyncEnumerator();
        var snapshot = await NextAsync(lines);
        await _http.PostAsync($"{path}/apply", Events(Make.FailNode(Odd)));
        var delta = await NextAsync(lines);
        var resumed = await _http.LinesAsync(
            $"{path}/watch?include_events=true&after.history={snapshot["history"]}&after.revision=1").FirstAsync();
        await _http.SendAsync(HttpMethod.Delete, path);

        Assert.Equal(Odd, (string?)snapshot["updates"]![0]!["trees"]![0]!["changes"]![0]!["node"]);
        Assert.Equal("2", (string?)delta["updates"]![0]!["revision"]);
        Assert.Equal(Odd, (string?)resumed["updates"]![0]!["events"]![0]!["failNode"]!["id"]);
        while ((await NextAsync(lines))["error"] is null)
        {
            // A heartbeat may come first.
        }

        Assert.Equal((int)StatusCode.NotFound, (int)lines.Current["error"]!["code"]!);
        Assert.False(await lines.MoveNextAsync());
    }

    [Fact]
    public async Task A_snapshot_of_many_messages_comes_whole()
    {
        var name = await daemon.NewNetworkAsync();
        var joins = Enumerable.Range(0, 6000).Select(number => Make.Join($"{number}".PadLeft(250, 'n')));
        await _http.PostAsync($"/v1/networks/{name}/apply", Events([.. joins]));

        var parts = new List<Update>();
        await foreach (var line in _http.LinesAsync($"/v1/networks/{name}/watch?includeEvents=true"))
        {
            parts.AddRange(JsonParser.Default.Parse<WatchResponse>(line.ToJsonString()).Updates);
            if (!parts[^1].More)
            {
                break;
            }
        }

        Assert.Equal((2, 6000), (parts.Count, parts.Sum(part => part.Events.Count)));
    }

    [Theory]
    [InlineData("POST", "/apply", "{", 400, "ApplyRequest")]
    [InlineData("POST", "/apply", "[]", 400, "ApplyRequest")]
    [InlineData("POST", "/apply", """{"ifRevison": 1}""", 400, "ifRevison")]
    [InlineData("POST", "/apply", """{"events": [null]}""", 400, "null")]
    [InlineData("POST", "/apply", """{"producer": "\ud800"}""", 400, "surrogate")]
    [InlineData("POST", "/apply", """{"sequence": 1e999}""", 400, "out of range")]
    [InlineData("POST", "/apply", """{"network": "other"}""", 400, "the path names")]
    [InlineData("POST", "/apply", """{"ifRevision": "7"}""", 409, "if_revision")]
    [InlineData("POST", "/apply", """{"events": [{"join": {"node": {"id": "n", "demand": "NaN"}}}]}""", 400, "NaN")]
    [InlineData("POST", "/apply?ifRevision=1", "{}", 400, "JSON body")]
    [InlineData("POST", "/preview", """{"events": [{"leave": {"id": "é%41"}}]}""", 404, "é%41")]
    [InlineData("POST", "/optimize", """{"tree": "none"}""", 404, "none")]
    [InlineData("GET", "/apply", null, 405, "takes POST")]
    [InlineData("GET", "/nothing", null, 404, "openapi.json")]
    [InlineData("GET", "x/watch", null, 404, "network")]
    [InlineData("GET", "/watch?includeEvents=yes", null, 400, "true or false")]
    [InlineData("GET", "/watch?nod=a", null, 400, "nod")]
    [InlineData("GET", "/watch?node=a&node=b", null, 400, "one value")]
    [InlineData("GET", "/weak-points?tree=t&limit=-1", null, 400, "-1")]
    public async Task Bad_input_gets_a_status_and_its_cause(
        string verb, string route, string? body, int status, string cause)
    {
        var path = await PairAsync() + route;

        var reply = verb == "GET" ? await _http.GetAsync(path) : await _http.PostAsync(path, body!);

        Assert.Equal(status, (int)reply.Status);
        Assert.Contains(cause, (string?)reply.Json["message"]);
    }

    [Fact]
    public async Task Bytes_that_are_not_text_are_refused()
    {
        var body = new ByteArrayContent([.. "{\"producer\": \""u8, 0xff, .. "\"}"u8]);
        body.Headers.ContentType = new("application/json");

        var reply = await _http.SendAsync(HttpMethod.Post, $"{await PairAsync()}/apply", body);

        Assert.Equal(HttpStatusCode.BadRequest, reply.Status);
    }

    private static string Events(params Event[] events) => new ApplyRequest { Events = { events } }.ToString();

    private static async Task<JsonNode> NextAsync(IAsyncEnumerator<JsonNode> lines)
    {
        Assert.True(await lines.MoveNextAsync());
        return lines.Current;
    }

    /// <summary>Makes a network of two linked nodes under a tree, and gives its path.</summary>
    private async Task<string> PairAsync()
    {
        var path = $"/v1/networks/{await daemon.NewNetworkAsync()}";
        var events = Events(
            Make.Join("hub"),
            Make.Join(Odd, Make.Link("hub", Odd)),
            Make.Capacitated("t", double.PositiveInfinity, "hub"));
        Assert.Equal(HttpStatusCode.OK, (await _http.PostAsync($"{path}/apply", events)).Status);
        return path;
    }
}

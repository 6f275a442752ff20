using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Google.Protobuf.Reflection;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests.Http;

public sealed partial class OpenApiTests(SharedDaemon daemon)
{
    private readonly JsonClient _http = new(daemon.Process);

    [Fact]
    public async Task Every_RPC_with_one_request_is_described_and_answers_at_its_route()
    {
        var methods = typeof(NetworkService).Assembly.GetExportedTypes()
            .Where(type => type.Namespace == typeof(NetworkService).Namespace)
            .Select(type => type.GetProperty("Descriptor", BindingFlags.Public | BindingFlags.Static)?.GetValue(null))
            .OfType<ServiceDescriptor>().SelectMany(service => service.Methods).Where(rpc => !rpc.IsClientStreaming);
        var operations = (await _http.GetAsync("/openapi.json")).Json["paths"]!.AsObject()
            .SelectMany(path => path.Value!.AsObject().Select(verb => (Path: path.Key, Verb: verb.Key, verb.Value)))
            .ToList();

        Assert.Equal(
            methods.Select(rpc => rpc.Name).Order(),
            operations.Select(one => (string)one.Value!["operationId"]!).Order());
        foreach (var (path, verb, _) in operations.Where(one => one.Path.Contains('{')))
        {
            var route = Variable().Replace(path, "absent");
            var reply = verb == "post"
                ? await _http.PostAsync(route, "{}")
                : await _http.SendAsync(HttpMethod.Parse(verb), route);
            Assert.Matches("^(network|name) = \"absent\"", (string?)reply.Json["message"]);
        }
    }

    [Fact]
    public async Task The_schemas_are_whole_and_carry_the_comments_of_the_protos()
    {
        var description = await _http.GetAsync("/openapi.json");
        var schemas = description.Json["components"]!["schemas"]!.AsObject();
        var watch = description.Json["paths"]!["/v1/networks/{network}/watch"]!["get"]!["parameters"]!.AsArray();

        Assert.All(Reference().Matches(description.Text), used => Assert.IsType<JsonObject>(schemas[used.Value]));
        Assert.StartsWith("Default: unlimited", (string?)schemas["Link"]!["properties"]!["capacity"]!["description"]);
        Assert.Equal(
            ["network", "trees", "node", "after.history", "after.revision", "includeEvents", "withCauses"],
            watch.Select(parameter => (string?)parameter!["name"]));
    }

    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex Variable();

    [GeneratedRegex(@"(?<=#/components/schemas/)\w+")]
    private static partial Regex Reference();
}

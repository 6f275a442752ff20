using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests;

public sealed class WarningTests
{
    [Theory]
    [InlineData("updateLink", "{'link': {'id': 'up', 'cost': 2}}", null)]
    [InlineData("updateLink", "{'link': {'id': 'up', 'a': 'b', 'b': 'a', 'cost': 2}}", null)]
    [InlineData("updateLink", "{'link': {'id': 'up', 'a': 'a', 'b': 'c'}}", "does not change its ends")]
    [InlineData("updateLink", "{'link': {'id': 'up', 'down': true}}", "does not change `down`")]
    [InlineData("updateLink", "{'link': {'id': 'up', 'directed': true}}", "does not change `directed`")]
    [InlineData("updateLink", "{'link': {'id': 'cut', 'cost': 2}, 'mask': 'cost'}", null)]
    [InlineData("updateLink", "{'link': {'id': 'cut', 'a': 'a', 'b': 'b', 'down': true}}", null)]
    [InlineData("updateLink", "{'link': {'id': 'cut', 'a': 'a', 'b': 'b'}}", "does not change `down`")]
    [InlineData("updateLink", "{'link': {'id': 'cut', 'causes': ['other']}}", "`causes`")]
    [InlineData("updateLink", "{'link': {'id': 'up', 'delay': 1, 'tags': ['red']}, 'mask': 'cost'}", null)]
    [InlineData("updateLink", "{'link': {'id': 'up', 'tags': ['blue']}, 'mask': 'cost'}", "`tags`, because the mask")]
    [InlineData("updateNode", "{'node': {'id': 'a', 'down': true}}", "send fail_node")]
    [InlineData("updateNode", "{'node': {'id': 'a', 'demand': 2}, 'mask': 'labels'}", "`demand`, because the mask")]
    [InlineData("updateTree", "{'spec': {'name': 't', 'filter': {'excludeTags': ['red']}}, 'mask': 'filter'}", null)]
    [InlineData(
        "updateTree",
        "{'spec': {'name': 't', 'filter': {'excludeTags': ['rde']}}, 'mask': 'filter.excludeTags'}",
        "tree \"t\": no link has the excluded tag \"rde\"")]
    public void A_value_that_differs_and_is_not_applied_is_accepted_with_a_warning(
        string kind, string json, string? warning)
    {
        var engine = new NetworkEngine(new Network { Name = "net" }, Limits.None);
        Link[] links =
        [
            new() { Id = "up", A = "a", B = "b", Tags = { "red" } },
            new() { Id = "cut", A = "a", B = "b", Causes = { "duct" } },
        ];
        engine.Apply(Request("net", Join("a"), Join("b"), Join("c", links), Capacitated("t", 9, "a")));

        var answer = engine.Apply(Request("net", Event.Parser.ParseJson($"{{'{kind}': {json}}}".Replace('\'', '"'))));

        Assert.Equal((2UL, warning is null ? 0 : 1), (answer.Response.Revision, answer.Response.Warnings.Count));
        Assert.All(answer.Response.Warnings, given => Assert.Contains(warning!, given));
    }
}

using System.Text.RegularExpressions;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests.Routes;

public sealed partial class RouteCommandTests(SharedDaemon daemon)
{
    [Fact]
    public async Task The_manuals_examples_print_what_it_says()
    {
        var network = await ExampleAsync();
        var examples = Example().Matches(await File.ReadAllTextAsync(Path.Combine(Checkout.Root, "docs", "routes.md")));

        Assert.True(examples.Count >= 6);
        foreach (Match example in examples)
        {
            var result = await daemon.Process.RunAsync(
                example.Groups["command"].Value.Replace("-n europe", $"-n {network}"));
            Assert.Equal(new CommandResult(0, example.Groups["output"].Value, ""), result);
        }
    }

    [Fact]
    public async Task No_path_is_an_answer_and_programs_get_json()
    {
        var network = await ExampleAsync();

        var none = await daemon.Process.RunAsync($"route cheapest london milan --max-delay 1 -n {network}");
        var json = await daemon.Process.RunAsync($"route best london milan --or-from zurich --json -n {network}");

        Assert.Equal(new CommandResult(0, "no path\n", ""), none);
        Assert.Equal(["zurich", "milan"], BestPathResponse.Parser.ParseJson(json.Output).Routes.Single().Path.Nodes);
    }

    [Theory]
    [InlineData("pareto london milan --window delay=5", 2, "--window \"delay=5\" is not a window")]
    [InlineData("pareto london milan --wait delay=5", 2, "--wait \"delay=5\" is not a wait")]
    [InlineData("cheapest london milan --max-delay 5 --window delay=1..", 2, "not by both")]
    [InlineData("nonlinear london milan --term radio^steep", 2, "--term \"steep\" is not a number")]
    [InlineData("best london milan --by jitter", 1, "\"jitter\": no link has this weight (INVALID_ARGUMENT)")]
    public async Task A_mistake_gets_one_line_that_names_it(string command, int status, string message)
    {
        var result = await daemon.Process.RunAsync($"route {command} -n {await ExampleAsync()}");

        Assert.Equal((status, ""), (result.Status, result.Output));
        Assert.Contains(message, result.Errors);
    }

    [GeneratedRegex(@"^\$ netd (?<command>route .*)\n(?<output>([^$`\n].*\n)+)", RegexOptions.Multiline)]
    private static partial Regex Example();

    private async Task<string> ExampleAsync()
    {
        var network = await daemon.NewNetworkAsync();
        var lines = await File.ReadAllLinesAsync(Path.Combine(Checkout.Root, "examples", "europe.jsonl"));
        await daemon.Client.ApplyAsync(network, lines.Select(Event.Parser.ParseJson));
        return network;
    }
}

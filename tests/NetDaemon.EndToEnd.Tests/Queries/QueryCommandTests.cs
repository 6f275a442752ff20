using System.Text.RegularExpressions;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Queries;

public sealed partial class QueryCommandTests(SharedDaemon daemon)
{
    [Fact]
    public async Task The_manual_shows_what_the_commands_print()
    {
        var examples = Example().Matches(File.ReadAllText(Path.Combine(Checkout.Root, "docs", "queries.md")));
        Assert.NotEmpty(examples);
        foreach (Match example in examples)
        {
            // The example's file comes by standard input, since the tests do not run in the checkout's root.
            var words = example.Groups["command"].Value.Split(' ');
            var file = Array.Find(words, word => word.StartsWith("examples/", StringComparison.Ordinal));
            var result = await daemon.Process.RunAsync(
                string.Join(' ', words.Where(word => word != file)),
                file is null ? "" : File.ReadAllText(Path.Combine(Checkout.Root, file)));
            Assert.Equal(new CommandResult(0, example.Groups["output"].Value, ""), result);
        }
    }

    [Theory]
    [InlineData("capacity a b c", 2, "Nodes come in pairs, and \"c\" has no partner.")]
    [InlineData("replay node a ends b", 2, "see the one that starts at \"ends\".")]
    [InlineData("weak-points t --limit 0", 2, "--limit must be 1 or more.")]
    [InlineData("replay", 1, "there is no such network (NOT_FOUND)")]
    public async Task A_mistake_gets_one_line_and_its_exit_status(string command, int status, string ending)
    {
        var result = await daemon.Process.RunAsync($"{command} -n no-such-network");
        Assert.Equal((status, ""), (result.Status, result.Output));
        Assert.EndsWith($"{ending}\n", result.Errors);
    }

    [GeneratedRegex(@"^\$ netd (?<command>.*)\n(?<output>([^$`].*\n)*)", RegexOptions.Multiline)]
    private static partial Regex Example();
}

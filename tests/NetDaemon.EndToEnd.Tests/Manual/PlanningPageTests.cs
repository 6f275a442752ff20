using System.Text.RegularExpressions;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Manual;

public sealed partial class PlanningPageTests
{
    /// <summary>The searches are cut short, so this holds only what a first tree promises.</summary>
    [Fact]
    public async Task Every_command_on_the_planners_page_serves_all_sites_within_its_rules()
    {
        using var folder = new TemporaryFolder();
        var page = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "planning.md")).Replace("\\\n", "");
        var commands = Command().Matches(page)
            .Select(line => line.Groups[1].Value.Replace("--seconds ", "--seconds 0."));
        Assert.NotEmpty(commands);

        foreach (var command in commands)
        {
            var words = command.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            var result = await Netd.RunAsync(words.Select(word => FileName().IsMatch(word)
                ? Path.Combine(word.Contains('/') ? Checkout.Root : folder.Path, word)
                : word));

            Assert.Equal((command, 0, ""), (command, result.Status, result.Errors));
            Assert.Contains(" 0 waiting;", result.Output);
            Assert.Contains(command.Contains("--no-crossings") ? "Crossings: 0." : "Crossings: ", result.Output);
        }

        Assert.StartsWith("by,name,links", File.ReadAllText(Path.Combine(folder.Path, "totals.csv")));
    }

    [GeneratedRegex("^netd (solve .*)$", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"\.[a-z]+$")]
    private static partial Regex FileName();
}

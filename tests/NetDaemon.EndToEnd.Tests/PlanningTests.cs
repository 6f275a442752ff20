using System.Text.Json;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests;

public sealed class PlanningTests(SharedDaemon daemon) : IDisposable
{
    // Nobody would plan it so: the gates are long, and the link from b to c crosses that of d.
    private const string AsBuilt = "id,parent,x,y\nr,,0,0\na,r,10,0\nb,a,10,3\nc,b,3,10\nd,r,12,12\n";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Parents_are_followed_on_request_and_pointed_out_otherwise()
    {
        var file = _folder.Write("built.csv", AsBuilt);

        var (fresh, given) = (await SolveAsync(file), await SolveAsync(file, "--start-from", file));

        Assert.Contains($"--pin-from {file}", fresh.Errors);
        Assert.DoesNotContain("Crossings: 1", fresh.Output);
        Assert.Equal("", given.Errors);
        Assert.Contains(
            "  Root r: 2 gates, a load of 4.\n  Deepest node: c, 3 hops from its root.\n  Crossings: 1.\n"
                + "  Closest pass: the link from r to a is 3 from b.\n",
            given.Output);
    }

    [Fact]
    public async Task Solve_goes_on_from_the_tree_that_a_file_has_saved()
    {
        var (file, plan) = (_folder.Write("built.csv", AsBuilt), Path.Combine(_folder.Path, "plan.json"));
        var saved = await SolveAsync(file, "--start-from", file, "--out", plan, "--json");

        var again = await Netd.RunAsync(["solve", plan, "--json"]);
        var tighter = await Netd.RunAsync(["solve", plan, "--capacity", "2"]);
        var afresh = await SolveAsync(plan);

        Assert.Equal(
            TreeDelta.Parser.ParseJson(saved.Output).Changes, TreeDelta.Parser.ParseJson(again.Output).Changes);
        Assert.Contains("the largest with a load of 2.", tighter.Output);
        Assert.Contains($"--start-from {plan}", afresh.Errors);
    }

    [Fact]
    public async Task A_live_tree_starts_from_a_file_and_reports_its_cables()
    {
        var (file, network) = (_folder.Write("built.csv", AsBuilt), daemon.NewName());
        await RunAsync(network, "load", file);
        string[] create = ["tree", "create", "t", "--root", "r", "--start-from", file, "--capacity"];

        var refused = await RunAsync(network, [.. create, "2"]);
        await RunAsync(network, [.. create, "3"]);
        var report = await RunAsync(network, "report", "t", "--cable", "Cu:1:1", "--cable", "Al:XL:3:10", "--json");
        var tooThin = await RunAsync(network, "export", "--tree", "t", "--cable", "Cu:2:1");

        Assert.Contains("built.csv, line 3: node = \"a\": its cluster's load of 3 is over", refused.Errors);
        var thick = JsonElement.Parse(report.Output).GetProperty("totals")[1];
        Assert.Equal(("Al:XL", 130), (thick.GetProperty("name").GetString(), thick.GetProperty("price").GetDouble()));
        Assert.Equal((1, ""), (tooThin.Status, tooThin.Output));
        Assert.Contains("from r to a has a load of 3, and the largest --cable carries 2", tooThin.Errors);
    }

    private static Task<CommandResult> SolveAsync(string file, params string[] options) =>
        Netd.RunAsync(["solve", file, "--root", "r", "--capacity", "3", .. options]);

    private Task<CommandResult> RunAsync(string network, params string[] words) =>
        Netd.RunAsync([.. words, "-n", network, "--server", $"{daemon.Process.Address}"]);
}

using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests;

public sealed class LeastCostTests(SharedDaemon daemon) : IDisposable
{
    // The star through node 4 weighs 9, and the direct links weigh 10.
    private const string Star = """
        SECTION Graph
        Nodes 4
        Edges 5
        E 1 2 5
        E 1 3 5
        E 1 4 3
        E 4 2 3
        E 4 3 3
        END

        SECTION Terminals
        Terminals 3
        T 1
        T 2
        T 3
        END

        EOF
        """;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--seconds 60", 9, "1")]
    [InlineData("--kind least-cost --max-delay 5", 10, "1")]
    [InlineData("--kind shortest-path --source 4", 3, "4")]
    public async Task Solve_takes_a_files_terminals(string options, double objective, string source)
    {
        var result = await Netd.RunAsync(["solve", _folder.Write("star.gr", Star), "--json", .. options.Split(' ')]);

        Assert.Equal("", result.Errors);
        var tree = TreeDelta.Parser.ParseJson(result.Output);
        Assert.Equal((objective, source), (tree.Summary.Objective, tree.Changes.Single(one => one.Parent == "").Node));
    }

    [Fact]
    public async Task Optimize_goes_round_what_others_have_reserved_and_reports_in_the_trees_weight()
    {
        const string Name = "least-cost";
        await daemon.Client.CreateAsync(Name);
        var spec = new TreeSpec(MakeMulticast.LeastCost("t", "s", "a")) { Bandwidth = 1 };
        spec.LeastCost.Weight = "delay";
        await daemon.Client.ApplyAsync(
            Name,
            [
                .. "sabxy".Select(node => Make.Join($"{node}")),
                Link("s", "a", 50), Link("s", "b", 50), Link("x", "a", 30), Link("x", "b", 30), Link("s", "x", 30),
                Link("y", "a", 29), Link("y", "b", 29), Link("s", "y", 29),
                MakeMulticast.Create(new(MakeMulticast.LeastCost("other", "s", "y")) { Bandwidth = 1 }),
                MakeMulticast.Create(spec),
            ]);
        await daemon.Client.ApplyAsync(Name, MakeMulticast.AddReceivers("t", "b"));

        // It ends as soon as it meets its bound.
        var result = (await daemon.Client.OptimizeAsync(new() { Network = Name, Tree = "t", Seconds = 60 }))[^1];

        Assert.Equal((100, 90, 90, 2u), (result.InitialCost, result.BestCost, result.LowerBound, result.Moves));
        Assert.Equal(["b", "x", "s"], (await daemon.Client.SnapshotAsync(Name)).Trees["t"].WayUp("b"));

        static Event Link(string a, string b, double delay) =>
            new() { AddLink = new Link(Make.Link(a, b)) { Delay = delay, Capacity = 1 } };
    }
}

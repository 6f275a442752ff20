using NetDaemon.Testing;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests;

public sealed class LondonArrayTests(ITestOutputHelper output)
{
    private const string FileName = "windfarms/london-array.csv";

    [Fact]
    public async Task A_subscriber_follows_a_wind_farm_through_changes_and_a_restart()
    {
        var file = Checkout.PublicData(FileName);
        Assert.SkipWhen(file is null, Checkout.Absent(FileName));
        await using var daemon = await DaemonProcess.StartAsync();
        Assert.Equal(0, (await daemon.RunAsync("load - --network london", await File.ReadAllTextAsync(file))).Status);
        var promises = new TreePromises(new Network { Mesh = true });
        var subscriber = daemon.Client.Watch(new() { Network = "london", IncludeEvents = true });
        promises.Check((await subscriber.NextAsync()).Events, []);

        await StepAsync("tree create cables --root SS-1 --root SS-2 --capacity 8 --heal false");
        var tree = promises.Mirror.Trees["cables"];
        Assert.Equal(177u, tree.Summary.Attached);
        var clusters = tree.Attached.Count(turbine => turbine.Parent.StartsWith("SS", StringComparison.Ordinal));
        output.WriteLine($"{tree.Summary.Cost / 1000:0.0} km, {clusters} clusters");
        await ChurnAsync("A10");

        subscriber.Dispose();
        await daemon.RestartAsync();
        subscriber = daemon.Client.Watch(
            new() { Network = "london", IncludeEvents = true, After = subscriber.Cursor }, subscriber.Mirror);
        await ChurnAsync("A11");

        Assert.Equal((1, 177u), (subscriber.Mirror.Snapshots, tree.Summary.Attached));
        subscriber.Dispose();

        async Task ChurnAsync(string turbine)
        {
            var position = promises.Model.Nodes[turbine].Position;
            Assert.Contains(
                await StepAsync($"node leave {turbine}"),
                change => (change.Node, change.State) == (turbine, PlacementState.Removed));
            Assert.Equal(
                turbine, Assert.Single(await StepAsync($"node join {turbine} --at {position.X},{position.Y}")).Node);
            var gate = tree.WayUp(turbine)[^2];
            Assert.Contains(await StepAsync($"link fail {gate} {tree.ParentOf(gate)}"), change => change.Node == gate);
        }

        async Task<IList<Placement>> StepAsync(string command)
        {
            Assert.Equal("", (await daemon.RunAsync($"{command} --network london")).Errors);
            var update = Assert.Single(await subscriber.UntilAsync(subscriber.Mirror.Revision + 1));
            promises.Check(update.Events, update.Trees);
            return update.Trees[0].Changes;
        }
    }
}

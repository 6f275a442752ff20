using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests;

public sealed class ConstrainedSearchTests(SharedDaemon daemon)
{
    private static IEnumerable<Event> Turbines =>
        Enumerable.Range(0, 30).Select(index => Join($"t{index}", index * 7 % 30 % 6, 1 + (index * 7 % 30 / 6)));

    [Theory]
    [InlineData(6u, 0u, null)]
    [InlineData(
        5u, 5u,
        "tree \"cables\" can serve at most 25 of 30 nodes: "
            + "a cluster holds at most 5, so they need 6 gates, and the roots can have 5")]
    public async Task A_new_tree_fills_its_gates_and_warns_where_they_are_too_few(
        uint gates, uint waiting, string? warning)
    {
        var create = Cables(new() { MaxChildren = 1, NoCrossings = true, EachRoot = new() { MaxGates = gates } });
        var network = await FarmAsync();

        var answer = await daemon.Client.ApplyAsync(network, [.. Turbines, create]);
        var computed = await daemon.Process.RunAsync(
            $"tree compute --root root --capacity 5 --max-gates {gates} -n {network}");

        Assert.Equal(waiting, answer.Trees[0].Summary.Unattached);
        Assert.Equal(warning, answer.Warnings.SingleOrDefault());
        Assert.Equal(warning is not null, computed.Errors.Contains("can serve at most 25 of 30 nodes"));
    }

    [Fact]
    public async Task Upkeep_serves_the_nodes_that_joins_have_left_without_a_place()
    {
        var network = await FarmAsync();
        var create = Cables(new() { MaxChildren = 1, NoCrossings = true, EachRoot = new() { MaxGates = 6 } });
        await daemon.Client.ApplyAsync(network, [create]);
        var joined = await daemon.Client.ApplyAsync(network, [.. Turbines]);
        Assert.NotEqual(0u, joined.Trees[0].Summary.Unattached);
        using var subscriber = daemon.Client.Watch(new() { Network = network });
        await subscriber.NextAsync();
        var healing = new TreeSpec { Name = "cables", Upkeep = new() { MovesPerMinute = 1000 } };

        await daemon.Client.ApplyAsync(
            network, [new Event { UpdateTree = new() { Spec = healing, Mask = new() { Paths = { "upkeep" } } } }]);

        while (!(await subscriber.NextAsync()).Trees.Any(delta => delta.Summary.Unattached == 0))
        {
        }
    }

    private static Event Cables(Constraints constraints)
    {
        var create = Capacitated("cables", 5, "root");
        create.CreateTree.Capacitated.Constraints = constraints;
        return create;
    }

    private async Task<string> FarmAsync()
    {
        var name = $"farm-{Guid.NewGuid():N}";
        await daemon.Client.Networks.CreateNetworkAsync(new() { Network = new() { Name = name, Mesh = true } });
        await daemon.Client.ApplyAsync(name, [Join("root", 2.4, -0.3)]);
        return name;
    }
}

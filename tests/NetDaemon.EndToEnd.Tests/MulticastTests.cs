using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.EndToEnd.Tests;

public sealed class MulticastTests(SharedDaemon daemon)
{
    // From s to r, the way by a is wide and slow, and the way by b narrow and quick.
    private static readonly Event[] Diamond =
    [
        Join("s"), Join("a"), Join("b"), Join("r"), Join("x"),
        Weighted("s", "a", 9), Weighted("a", "r", 8), Weighted("s", "b", 2), Weighted("b", "r", 3),
        Weighted("x", "a", 1),
    ];

    [Fact]
    public async Task Trees_keep_their_promises_across_kills_and_previews_and_computed_trees_agree_with_them()
    {
        await using var own = await DaemonProcess.StartAsync();
        var network = (await own.Client.CreateAsync("n")).Network;
        var promises = new TreePromises(network);
        foreach (var requests in new RandomMulticastEvents(seed: 4, mostNodes: 14).History(network, 120).Chunk(60))
        {
            foreach (var request in requests)
            {
                var preview = await own.Client.Networks.PreviewAsync(
                    new() { Network = "n", Events = { request.Events } });
                var answer = await own.Client.ApplyAsync("n", request.Events);
                Assert.Equal(preview.Trees, answer.Trees);
                promises.Check(request.Events, answer.Trees);
            }

            await own.RestartAsync();
            Assert.Equal(promises.Mirror.ToString(), (await own.Client.SnapshotAsync("n")).ToString());
            Assert.NotEmpty(promises.Model.Specs);
            foreach (var spec in promises.Model.Specs.Values)
            {
                using var call = own.Client.Queries.ComputeTree(new() { Network = "n", Spec = spec });
                var computed = new TreeMirror(spec);
                computed.Install(Assert.Single(await call.ResponseStream.ReadAllAsync().ToListAsync()).Tree);
                MulticastPromises.Check(new TreeStep(promises.Model, promises.Model, null, computed, []));
            }
        }
    }

    [Fact]
    public async Task A_router_hears_only_of_its_own_part_in_each_group()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, [.. Diamond, Create(Bottleneck("tv", "s", "r"))]);
        using var router = daemon.Client.Watch(new() { Network = network, Node = "b" });
        Assert.Empty(Assert.Single((await router.NextAsync()).Trees).Changes);

        await daemon.Client.ApplyAsync(network, AddReceivers("tv", "x"));
        await daemon.Client.ApplyAsync(network, FailLink("a", "r"));
        var last = await daemon.Client.ApplyAsync(network, AddReceivers("tv", "a", "b"));

        var deltas = (await router.UntilAsync(last.Revision)).SelectMany(update => update.Trees).ToList();
        Assert.Equal(2, deltas.Count);
        Assert.Equal([("b", "s", ""), ("r", "b", "a")],
            deltas[0].Changes.Select(change => (change.Node, change.Parent, change.PreviousParent)));
        Assert.Equal(5u, deltas[0].Summary.Attached);
        Assert.Equal(["b"], deltas[1].Members.AddReceivers);
    }

    [Fact]
    public async Task Each_kind_has_a_command()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, Diamond);

        Assert.Contains("r -> a", await RunAsync(
            "tree create tv --kind bottleneck --source s --receiver r --algorithm gabow-tarjan --heal false"));
        Assert.Contains("r -> b", await RunAsync(
            "tree create call --kind eccentricity --source s --source b --receiver r --tolerance 0.1 --heal false"));
        Assert.Contains("objective 9,", await RunAsync(
            "tree create safe --kind farthest --source s --receiver r --avoid x --heal false"));
        Assert.Contains("x -> a", await RunAsync("tree members tv --add-receiver x"));
        Assert.Contains("objective 8,", await RunAsync(
            "tree compute --kind bottleneck --source s --span-all --weight delay"));
        Assert.Equal(
            new CommandResult(2, "", "netd: --avoid goes with --kind farthest, not bottleneck.\n"),
            await daemon.Process.RunAsync($"tree compute --kind bottleneck --source s --avoid x -n {network}"));

        async Task<string> RunAsync(string command)
        {
            var result = await daemon.Process.RunAsync($"{command} -n {network}");
            Assert.Equal((0, ""), (result.Status, result.Errors));
            return result.Output;
        }
    }
}

using NetDaemon.Testing;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.EndToEnd.Tests;

public sealed class TwinTests(SharedDaemon daemon)
{
    private static readonly Event[] Ring =
    [
        Join("s"), Join("a", Link("s", "a")), Join("r", Link("a", "r")), Join("b", Link("r", "b"), Link("s", "b", 3)),
        Create(LeastCost("tv", "s", "r")),
    ];

    [Fact]
    public async Task The_daemon_parts_the_paths_by_itself_once_a_link_is_back()
    {
        var network = await daemon.NewNetworkAsync();
        using var watch = daemon.Client.Watch(new WatchRequest { Network = network, IncludeEvents = true });
        await watch.NextAsync();
        var promises = new TreePromises(new Network());
        foreach (var request in (Event[][])[Ring, [Twin("copy", "tv")], [FailLink("s", "b")], [RestoreLink("s", "b")]])
        {
            await daemon.Client.ApplyAsync(network, request);
        }

        var updates = await watch.UntilAsync(5);

        updates.ForEach(update => promises.Check(update.Events, update.Trees));
        Assert.Empty(updates[^1].Events);
        TwinPromises.CheckApart(promises.Model, watch.Mirror.Trees["tv"], watch.Mirror.Trees["copy"]);
    }

    [Fact]
    public async Task A_pair_is_computed_optimized_exported_and_loaded_again()
    {
        using var folder = new TemporaryFolder();
        var (network, again, file) = (await daemon.NewNetworkAsync(), daemon.NewName(), $"{folder.Path}/pair.json");
        await daemon.Client.ApplyAsync(network, Ring);

        var computed = await daemon.Process.RunAsync($"tree compute --twin-of tv -n {network}");
        await daemon.Client.ApplyAsync(network, Twin("copy", "tv"));
        var optimized = await daemon.Client.OptimizeAsync(new() { Network = network, Tree = "copy", Seconds = 0.05 });
        await daemon.Process.RunAsync($"export --out {file} -n {network}");
        var loaded = await daemon.Process.RunAsync($"load {file} --network {again}");

        Assert.Contains("cost 4, 3 attached", computed.Output);
        Assert.Equal((4, 2, 0u), (optimized[^1].BestCost, Math.Round(optimized[^1].LowerBound), optimized[^1].Moves));
        Assert.Equal((0, ""), (loaded.Status, loaded.Errors));
        Assert.Equal($"{await daemon.Client.SnapshotAsync(network)}", $"{await daemon.Client.SnapshotAsync(again)}");
    }
}

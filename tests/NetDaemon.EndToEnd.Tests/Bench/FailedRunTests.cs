using System.Diagnostics;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests.Bench;

/// <summary>A run that fails or is stopped says so, gives no figures, and leaves no network behind.</summary>
public sealed class FailedRunTests(SharedDaemon daemon)
{
    [Theory]
    [InlineData("gap", "\"Gapless\" is broken: revision 21 came after 19")]
    [InlineData("repeat", "\"Once\" is broken: revision 20 came after 20")]
    [InlineData("wrong tree", "revision 20: \"Complete\" is broken: n59 neither is attached nor waits")]
    public async Task What_a_subscriber_should_not_get_fails_the_run(string fault, string complaint)
    {
        IEnumerable<Update> Tamper(Update update) => update.Revision != 20 ? [update] : fault switch
        {
            "gap" => [],
            "repeat" => [update, update],
            _ => [Without(update, node: "n59")],
        };

        var result = await RunThroughAsync(Tamper);

        Assert.Equal((1, ""), (result.Status, result.Output));
        Assert.Contains(complaint, result.Errors);
    }

    [Fact]
    public async Task A_daemon_that_falls_silent_fails_the_run()
    {
        var result = await RunThroughAsync(update => update.Revision < 20 ? [update] : [], "--patience", "2");

        Assert.Equal(1, result.Status);
        Assert.Contains("The daemon has owed", result.Errors);
    }

    [Fact]
    public async Task A_run_that_is_interrupted_removes_its_networks()
    {
        await using var proxy = new TamperingProxy(daemon.Client.Networks, update => [update]);
        await proxy.StartAsync();
        using var bench = Netd.Start(
            $"bench --nodes 50 --networks 3 --rate 50 --warm-up 0 --seconds 300 --server {proxy.Address}".Split(' '));
        while (await bench.StandardError.ReadLineAsync() is not (null or "Measuring"))
        {
        }

        using var kill = Process.Start("sh", ["-c", $"kill -TERM {bench.Id}"]);
        await bench.WaitForExitAsync().WaitAsync(Netd.Patience);

        Assert.Equal((1, 3), (bench.ExitCode, proxy.Loaded.Count));
        Assert.EndsWith("netd: Interrupted.\n", await bench.StandardError.ReadToEndAsync());
        await AssertRemovedAsync(proxy);
    }

    private static Update Without(Update update, string node)
    {
        var delta = update.Trees[0];
        Assert.True(delta.Changes.Remove(delta.Changes.Single(change => change.Node == node)));
        return update;
    }

    private async Task<CommandResult> RunThroughAsync(Func<Update, IEnumerable<Update>> tamper, params string[] flags)
    {
        await using var proxy = new TamperingProxy(daemon.Client.Networks, tamper);
        await proxy.StartAsync();
        var result = await Netd.RunAsync(
            ["bench", "--nodes", "50", "--events", "100", "--json", "--server", proxy.Address, .. flags]);
        await AssertRemovedAsync(proxy);
        return result;
    }

    private async Task AssertRemovedAsync(TamperingProxy proxy)
    {
        var left = await daemon.Client.Networks.ListNetworksAsync(new(), deadline: DaemonClient.Deadline);
        Assert.NotEmpty(proxy.Loaded);
        Assert.Empty(left.Networks.Select(status => status.Network.Name).Intersect(proxy.Loaded));
    }
}

using System.Globalization;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests;

public class MonitoringTests
{
    [Fact]
    public async Task Metrics_tell_what_was_done_and_how_each_tree_stands()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync(
            "n", Join("r"), Join("a", Link("a", "r", 4)), Join("b"), Capacitated("t", 2, "r"));
        await Assert.ThrowsAnyAsync<Exception>(() => daemon.Client.CreateAsync("n"));
        using var watch = daemon.Client.Networks.Watch(new WatchRequest { Network = "n" });
        await watch.ResponseStream.MoveNext(default);

        var metrics = await ScrapeAsync(daemon, until: found =>
            found.GetValueOrDefault("netd_network_subscriber_lag{network=\"n\"}", 1) == 0);

        Assert.Equal(4, metrics["netd_events_total"]);
        Assert.Equal(1, metrics["netd_commits_total"]);
        Assert.Equal(0, metrics["netd_flush_failures_total"]);
        Assert.Equal(1, metrics["netd_flush_duration_seconds_count"]);
        Assert.Equal(1, metrics["netd_request_duration_seconds_count"]);
        Assert.Equal(0, metrics["netd_network_queued_commits{network=\"n\"}"]);
        Assert.Equal(1, metrics["netd_network_revision{network=\"n\"}"]);
        Assert.Equal(1, metrics["netd_network_subscribers{network=\"n\"}"]);
        Assert.Equal(4, metrics["netd_tree_cost{network=\"n\",tree=\"t\"}"]);
        Assert.Equal(1, metrics["netd_tree_waiting_nodes{network=\"n\",tree=\"t\"}"]);
        Assert.Equal(1, metrics["netd_call_duration_seconds_count"
            + "{code=\"AlreadyExists\",method=\"netd.v1.NetworkService/CreateNetwork\"}"]);
    }

    [Fact]
    public async Task Trees_that_come_and_go_neither_linger_nor_crowd_new_ones_out()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        foreach (var name in (string[])["first", "second", "third"])
        {
            await daemon.Client.CreateAsync(name);
            await daemon.Client.ApplyAsync(
                name, [Join("r"), .. Enumerable.Range(0, 2500).Select(tree => Capacitated($"t{tree}", 2, "r"))]);

            var metrics = await ScrapeAsync(daemon, until: found =>
                found.ContainsKey($"netd_network_nodes{{network=\"{name}\"}}"));

            var costs = metrics.Keys.Where(key => key.StartsWith("netd_tree_cost", StringComparison.Ordinal)).ToList();
            Assert.Equal(2500, costs.Count);
            Assert.All(costs, key => Assert.Contains(name, key, StringComparison.Ordinal));
            await daemon.Client.Networks.DeleteNetworkAsync(new DeleteNetworkRequest { Name = name });
        }
    }

    [Fact]
    public async Task A_daemon_that_serves_is_live_and_ready()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        using var http = new HttpClient { BaseAddress = daemon.HttpAddress };

        Assert.Equal("Healthy", await http.GetStringAsync("livez"));
        Assert.Equal("Healthy\n", await http.GetStringAsync("readyz"));
    }

    private static async Task<Dictionary<string, double>> ScrapeAsync(
        DaemonProcess daemon, Func<Dictionary<string, double>, bool> until)
    {
        using var http = new HttpClient { BaseAddress = daemon.HttpAddress };
        using var patience = new CancellationTokenSource(Netd.Patience);
        while (true)
        {
            var metrics = (await http.GetStringAsync("metrics", patience.Token)).Split('\n')
                .Where(line => line.StartsWith("netd", StringComparison.Ordinal))
                .Select(line => line.Split(' '))
                .ToDictionary(
                    words => words[0].Replace("{}", "", StringComparison.Ordinal),
                    words => double.Parse(words[1], CultureInfo.InvariantCulture));
            if (until(metrics))
            {
                return metrics;
            }
        }
    }
}

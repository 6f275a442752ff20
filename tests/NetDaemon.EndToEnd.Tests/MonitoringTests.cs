using System.Globalization;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Grpc.Health.V1;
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
    public async Task Metrics_tell_who_holds_a_link_for_as_long_as_they_do()
    {
        const string Direction = "from=\"s\",link=\"s~r\",network=\"n\",to=\"r\"";
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync(
            "n", Join("s"), Join("r"), MakeMulticast.Weighted("s", "r", 10), Channel("tv", 4), Channel("radio", 0.5));

        var metrics = await ScrapeAsync(daemon, found => found.ContainsKey($"netd_link_capacity{{{Direction}}}"));
        Assert.Equal(10, metrics[$"netd_link_capacity{{{Direction}}}"]);
        Assert.Equal(4.5, metrics[$"netd_link_reserved{{{Direction}}}"]);
        Assert.Equal(4, metrics[$"netd_link_held{{{Direction},tree=\"tv\"}}"]);

        await daemon.Client.ApplyAsync("n", DeleteTree("tv"));
        metrics = await ScrapeAsync(daemon, until: found => found[$"netd_link_reserved{{{Direction}}}"] == 0.5);
        Assert.DoesNotContain(metrics.Keys, series => series.Contains("\"tv\""));

        static Event Channel(string name, double bandwidth) =>
            MakeMulticast.Create(new TreeSpec(MakeMulticast.ShortestPath(name, "s", "r")) { Bandwidth = bandwidth });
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

        var services = Directory.GetFiles(Path.Combine(Checkout.Root, "protos", "netd", "v1"))
            .SelectMany(file => Regex.Matches(File.ReadAllText(file), @"^service (\w+)", RegexOptions.Multiline))
            .Select(match => $"netd.v1.{match.Groups[1]}").ToList();
        Assert.Contains("netd.v1.AdminService", services);
        foreach (var service in services)
        {
            var answer = await new Health.HealthClient(daemon.Client.Channel).CheckAsync(new() { Service = service });
            Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, answer.Status);
        }
    }

    [Fact]
    public async Task Running_out_of_file_descriptors_is_logged_once_and_open_connections_go_on()
    {
        const int Limit = 500;
        Assert.SkipUnless(File.Exists("/usr/bin/prlimit"), "prlimit is not installed.");
        await using var daemon = await DaemonProcess.StartAsync(process =>
        {
            process.Wrapper = ["prlimit", $"--nofile={Limit}"];
            process.ExpectedInLog = line => line.Contains("out of file descriptors");
        });
        await daemon.Client.CreateAsync("n");
        var crowd = Enumerable.Range(0, Limit).Select(_ => new TcpClient()).ToList();
        try
        {
            foreach (var connection in crowd)
            {
                await connection.ConnectAsync(daemon.Address.Host, daemon.Address.Port);
            }

            await Eventually.HoldsAsync(() => Task.FromResult(daemon.Log.Count > 0));
            Assert.Equal(1UL, (await daemon.Client.ApplyAsync("n", Join("a"))).Revision);
        }
        finally
        {
            crowd.ForEach(connection => connection.Dispose());
        }

        using var http = new HttpClient { BaseAddress = daemon.HttpAddress };
        await Eventually.HoldsAsync(async () =>
            await Record.ExceptionAsync(() => http.GetStringAsync("livez")) is null);
        Assert.Contains("netd_background_failures_total{task=\"accept\"}", await http.GetStringAsync("metrics"));
        Assert.Contains($"Its limit is {Limit}", Assert.Single(daemon.Log));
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

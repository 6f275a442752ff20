using System.Net;
using System.Net.Sockets;
using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests.Access;

public sealed class LimitTests
{
    [Fact]
    public async Task Each_limit_refuses_by_name_and_data_from_higher_limits_goes_on_under_lower_ones()
    {
        using var folder = new TemporaryFolder();
        var settings = folder.Write("settings.json", """{"snapshot-after": 1}""");
        await using var daemon = await DaemonProcess.StartAsync("--config", settings);
        var labelled = new Node { Id = "a", Position = new(), Labels = { ["x"] = "", ["y"] = "" } };
        await Task.WhenAll(daemon.Client.CreateAsync("net", mesh: true), daemon.Client.CreateAsync("more"));
        await daemon.Client.ApplyAsync("net", Make.Join(labelled), Make.Join("b", 1, 0), Make.Join("c", 2, 0));
        await daemon.Client.ApplyAsync(
            "net", Make.AddLink("a", "b"), Make.FailLink("a", "c"), Make.FailLink("b", "c"),
            Make.Capacitated("t", 9, "a"), Make.Capacitated("u", 9, "b"));
        await daemon.Client.ApplyAsync("net", Make.Join(new Node(labelled) { Id = new string('d', 250) }));
        var before = (await daemon.Client.SnapshotAsync("net")).ToString();

        folder.Write("settings.json", """
            {"max-events": 2, "max-nodes": 2, "max-links": 1, "max-trees": 1, "max-labels": 1, "max-networks": 1,
             "max-request-bytes": 200, "history-bytes": 1, "queued-bytes": "1KiB", "max-search-bytes": 1}
            """);
        await daemon.RestartAsync();
        var client = daemon.Client;

        Assert.Equal(before, (await client.SnapshotAsync("net")).ToString());
        await client.ApplyAsync("net", Make.RestoreLink("a", "c"), Make.FailLink("b", "c"));
        await RejectsAsync("at most 2 events", Make.FailNode("c"), Make.FailNode("c"), Make.FailNode("c"));
        await RejectsAsync("at most 2 nodes", Make.Join("e", 0, 0));
        await RejectsAsync("at most 1 links", Make.AddLink("b", "c"));
        await RejectsAsync("at most 1 links", Make.FailLink("a", "c"));
        await RejectsAsync("at most 1 trees", Make.Capacitated("v", 9, "a"));
        await RejectsAsync("at most 1 labels", new Event { UpdateNode = new() { Node = labelled } });
        await RefusesAsync("at most 1 networks", () => client.CreateAsync("third"));
        await RefusesAsync("the search", () => client.Routes.ParetoPathsAsync(new()
        {
            Network = "net",
            Sources = { "a" },
            Targets = { "b" },
            Criteria = { new Criterion { Weight = "cost" }, new Criterion { Weight = "delay" } },
        }).ResponseAsync);

        var large = new string('x', 300);
        await RefusesAsync("at most 200 bytes", () => client.CreateAsync(large));
        await RefusesAsync("at most 200 bytes", async () =>
        {
            using var call = client.Networks.Apply(deadline: DaemonClient.Deadline);
            await call.RequestStream.WriteAsync(Make.Request("net"));
            await call.ResponseStream.MoveNext();
            await call.RequestStream.WriteAsync(Make.Request(large));
            await call.ResponseStream.MoveNext();
        });
        using var http = new Identity().Http();
        using var posted = await http.PostAsync(daemon.HttpAddress, new StringContent(large));
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, posted.StatusCode);

        async Task RejectsAsync(string limit, params Event[] events)
        {
            var rejection = (await client.PipelineAsync(Make.Request("net", events)))[0].Rejection;
            Assert.Equal((int)StatusCode.ResourceExhausted, rejection.Code);
            Assert.Contains(limit, rejection.Message);
        }
    }

    [Fact]
    public async Task A_stream_or_a_search_too_many_is_refused_and_one_that_ends_makes_room()
    {
        await using var daemon = await DaemonProcess.StartAsync("--max-streams", "2", "--max-searches", "1");
        var client = daemon.Client;
        await client.CreateAsync("net");
        using var first = client.Watch(new() { Network = "net" });
        using var second = client.Watch(new() { Network = "net" });
        await Task.WhenAll(first.NextAsync(), second.NextAsync());

        await RefusesAsync("at most 2 streams", () => client.SnapshotAsync("net"));
        var preview = new PreviewRequest { Network = "net" };
        preview.Events.Add(Enumerable.Range(0, 20_000).Select(node => Make.Join($"{node}")));
        await Eventually.HoldsAsync(async () => (await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => PreviewAsync())))
            .Contains(new Status(StatusCode.ResourceExhausted, "search: at most 1 searches may run or wait at once")));
        Assert.Equal(Status.DefaultSuccess, await PreviewAsync());

        first.Dispose();
        await Eventually.HoldsAsync(
            async () => (await GuardedDaemon.StatusOfAsync(() => client.SnapshotAsync("net"))).StatusCode == 0);

        Task<Status> PreviewAsync() =>
            GuardedDaemon.StatusOfAsync(() => client.Networks.PreviewAsync(preview).ResponseAsync);
    }

    [Fact]
    public async Task Pings_drop_a_dead_peer_and_keep_a_subscriber_that_does_not_read()
    {
        // The shortest wait for a ping's answer that a loaded machine can be trusted with.
        await using var daemon = await DaemonProcess.StartAsync("--keep-alive", "3");
        await daemon.Client.CreateAsync("net");
        using var idle = daemon.Client.Watch(new() { Network = "net", IncludeEvents = true });
        await idle.NextAsync();
        await daemon.Client.PipelineAsync(Enumerable.Range(0, 20).Select(number => Make.Request(
            "net", Make.Join(new Node { Id = $"{number}", Labels = { ["text"] = new string('x', 200_000) } }))));

        // The preface of HTTP/2 and empty settings, and then no answer to anything.
        using var dead = new TcpClient();
        await dead.ConnectAsync(IPAddress.Loopback, daemon.Address.Port);
        await dead.GetStream().WriteAsync("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\u0004\0\0\0\0\0"u8.ToArray());
        var closing =
            await Record.ExceptionAsync(() => dead.GetStream().CopyToAsync(Stream.Null).WaitAsync(Netd.Patience));

        Assert.True(closing is null or IOException, $"{closing}");
        Assert.Equal(20, (await idle.UntilAsync(20)).Count);
    }

    private static async Task RefusesAsync(string limit, Func<Task> call)
    {
        var status = await GuardedDaemon.StatusOfAsync(call);
        Assert.Equal(StatusCode.ResourceExhausted, status.StatusCode);
        Assert.Contains(limit, status.Detail);
    }
}

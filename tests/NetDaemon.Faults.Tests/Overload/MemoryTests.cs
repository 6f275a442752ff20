using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Faults.Tests.Overload.Shapes;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Overload;

public sealed class MemoryTests
{
    [Fact]
    public async Task At_the_limit_that_the_heap_sets_growth_is_refused_by_name_and_all_else_works()
    {
        var nodes = TestEffort.Size(20, 250);
        await using var daemon = await StartAsync(TestEffort.Size(256, 4096));
        await daemon.Client.CreateAsync("live");
        await daemon.Client.ApplyAsync("live", [.. Ring(10), Capacitated("t", 9, "0")]);

        var (filled, refusal) = (0, default(Rejection));
        await Task.WhenAll(Enumerable.Range(0, 41).Select(network => daemon.Client.CreateAsync($"n{network}")));
        for (; refusal is null; filled++)
        {
            refusal = (await daemon.Client.PipelineAsync(Request($"n{filled}", Labelled(0, nodes))))[0].Rejection;
        }

        Assert.Equal((int)StatusCode.ResourceExhausted, refusal.Code);
        Assert.Contains($"holds at most {TestEffort.Size(128, 2048) * (1L << 20)} bytes of memory", refusal.Message);
        Assert.InRange(filled, 8, 21);
        await daemon.Client.ApplyAsync("live", FailLink("0", "1"), FailNode("5"));
        await daemon.RestartAsync();
        await daemon.Client.ApplyAsync("live", RestoreLink("0", "1"), RestoreNode("5"), Leave("3"));
        await daemon.Client.Networks.PreviewAsync(new() { Network = "live", Events = { FailNode("2") } });
        Assert.Equal(9u, (await daemon.Client.SnapshotAsync("live")).Trees["t"].Summary.Attached);

        // A fresh process holds fewer buffers, so a request that only just failed may now fit. The next one cannot.
        await daemon.Client.PipelineAsync(Request("n39", Labelled(0, nodes)));
        Assert.NotNull((await daemon.Client.PipelineAsync(Request("n40", Labelled(0, nodes))))[0].Rejection);
        await daemon.Client.Networks.DeleteNetworkAsync(new() { Name = "n0" });
        await daemon.Client.Networks.DeleteNetworkAsync(new() { Name = "n1" });
        await daemon.Client.ApplyAsync("n40", Labelled(0, nodes));
    }

    [Fact]
    public async Task Many_large_requests_at_once_are_each_applied_or_refused_for_memory()
    {
        await using var daemon = await StartAsync(TestEffort.Size(256, 4096));
        var names = Enumerable.Range(0, 41).Select(network => $"n{network}").ToList();
        await Task.WhenAll(names.Select(name => daemon.Client.CreateAsync(name)));
        var events = Labelled(0, TestEffort.Size(20, 250)).ToList();

        var applied = await Task.WhenAll(names.Select(name => TryAsync(daemon, name, events)));
        await daemon.RestartAsync();

        var statuses = await Task.WhenAll(names.Select(daemon.Client.StatusAsync));
        Assert.Equal(applied, statuses.Select(status => status.Nodes > 0));
        Assert.Contains(false, applied);
    }

    [Fact]
    public async Task A_request_that_runs_out_of_memory_loses_nothing()
    {
        await using var daemon = await StartAsync(160, "--max-memory-bytes", "1GiB");
        daemon.ExpectedInLog = _ => true;
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync("n", LongNamed(10_000));

        // The trees fit, and their commit of 160 MB does not.
        Assert.False(await TryAsync(daemon, "n", Spanning(0, 20)));
        Assert.Equal(2UL, (await daemon.Client.ApplyAsync("n", Join("later"))).Revision);
        await daemon.RestartAsync();

        Assert.Contains(daemon.Log, line => line.Contains(nameof(OutOfMemoryException), StringComparison.Ordinal));
        var status = await daemon.Client.StatusAsync("n");
        Assert.Equal((2UL, 10_001u, 0), (status.Cursor.Revision, status.Nodes, status.Trees.Count));
    }

    [Fact]
    public async Task A_tree_whose_search_would_take_the_whole_heap_is_refused_by_name()
    {
        var nodes = TestEffort.Size(8000, 30_000);
        await using var daemon =
            await StartAsync(TestEffort.Size(256, 4096), "--max-search-bytes", $"{TestEffort.Size(8, 256)}MiB");
        var members = Enumerable.Range(0, nodes).Select(node => $"{node}").ToList();
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync("n", Ring(nodes));

        var tree = MakeMulticast.Create(MakeMulticast.Eccentricity("t", members, members));
        var refusal = (await daemon.Client.PipelineAsync(Request("n", tree)))[0].Rejection;

        Assert.Equal((int)StatusCode.ResourceExhausted, refusal.Code);
        Assert.Contains("the search would outgrow its limit", refusal.Message);
    }

    private static Task<DaemonProcess> StartAsync(long heapMiB, params string[] flags) => DaemonProcess.StartAsync(
        daemon =>
        {
            daemon.Wrapper = ["env", $"DOTNET_GCHeapHardLimit=0x{heapMiB << 20:x}"];
            daemon.ExpectedInLog = line => line.Contains("for lack of memory", StringComparison.Ordinal);
        },
        flags);

    private static async Task<bool> TryAsync(DaemonProcess daemon, string network, IEnumerable<Event> events)
    {
        try
        {
            var answer = await daemon.Client.Networks.ApplyOnceAsync(
                Request(network, events), deadline: DaemonClient.Deadline);
            Assert.True(answer.Rejection is null or { Code: (int)StatusCode.ResourceExhausted }, $"{answer.Rejection}");
            return answer.Rejection is null;
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.ResourceExhausted)
        {
            return false;
        }
    }
}

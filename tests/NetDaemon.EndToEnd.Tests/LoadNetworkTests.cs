using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests;

using Load = AsyncClientStreamingCall<LoadNetworkRequest, LoadNetworkResponse>;

public sealed class LoadNetworkTests(SharedDaemon daemon)
{
    [Fact]
    public async Task A_load_appears_whole_at_its_end_and_outlives_a_kill_that_an_open_load_does_not()
    {
        await using var own = await DaemonProcess.StartAsync();
        using var open = await StartAsync(own.Client, "open", Make.Join("a"));
        using var load = await StartAsync(
            own.Client, "whole", Enumerable.Range(0, 30_000).Select(node => Make.Join($"{node}", node, 0)));
        Assert.Empty(await NamesAsync(own.Client));

        var loaded = (await FinishAsync(load, Make.AddLink("0", "1"), Make.Capacitated("t", 5, "0"))).Status;
        await own.RestartAsync();

        Assert.Equal(
            (1UL, 30_000u, 1u, 2u), (loaded.Cursor.Revision, loaded.Nodes, loaded.Links, loaded.Trees["t"].Attached));
        Assert.Equal(["whole"], await NamesAsync(own.Client));
        Assert.Equal(loaded, await own.Client.StatusAsync("whole"));
        Assert.Equal(2UL, (await own.Client.ApplyAsync("whole", Make.AddLink("1", "2"))).Revision);
        await own.RestartAsync();
        Assert.Equal(3u, (await own.Client.StatusAsync("whole")).Trees["t"].Attached);
    }

    [Fact]
    public async Task A_rejection_counts_events_from_the_start_of_the_stream()
    {
        var name = daemon.NewName();
        using var load = await StartAsync(daemon.Client, name, Make.Join("a"), Make.Join("b"));

        var rejection = (await FinishAsync(load, Make.AddLink("a", "b"), Make.AddLink("a", "c"))).Rejection;

        Assert.Equal(((int)StatusCode.NotFound, 3u), (rejection.Code, rejection.EventIndex));
        Assert.DoesNotContain(name, await NamesAsync(daemon.Client));
    }

    [Fact]
    public async Task A_load_that_is_closed_or_cancelled_before_its_last_message_leaves_the_name_free()
    {
        var name = daemon.NewName();
        (await StartAsync(daemon.Client, name, Make.Join("a"))).Dispose();
        using var closed = await StartAsync(daemon.Client, name, Make.Join("a"));
        await closed.RequestStream.CompleteAsync();

        Assert.Equal(StatusCode.InvalidArgument,
            (await Assert.ThrowsAsync<RpcException>(() => closed.ResponseAsync)).StatusCode);
        Assert.Equal(0u, (await daemon.Client.CreateAsync(name)).Nodes);
    }

    [Fact]
    public async Task Of_two_loads_of_one_name_the_first_to_end_wins()
    {
        var name = daemon.NewName();
        using var slow = await StartAsync(daemon.Client, name, Make.Join("a"));
        using var quick = await StartAsync(daemon.Client, name, Make.Join("a"), Make.Join("b"));

        await FinishAsync(quick);

        Assert.Equal(
            StatusCode.AlreadyExists, (await Assert.ThrowsAsync<RpcException>(() => FinishAsync(slow))).StatusCode);
        Assert.Equal(2u, (await daemon.Client.StatusAsync(name)).Nodes);
    }

    private static async Task<Load> StartAsync(DaemonClient client, string name, params IEnumerable<Event> events)
    {
        var load = client.Networks.LoadNetwork(deadline: DaemonClient.Deadline);
        await load.RequestStream.WriteAsync(new() { Network = new() { Name = name }, Events = { events } });
        return load;
    }

    private static async Task<LoadNetworkResponse> FinishAsync(Load load, params Event[] events)
    {
        await load.RequestStream.WriteAsync(new() { Events = { events }, Last = true });
        return await load.ResponseAsync;
    }

    private static async Task<IEnumerable<string>> NamesAsync(DaemonClient client) =>
        (await client.Networks.ListNetworksAsync(new())).Networks.Select(status => status.Network.Name);
}

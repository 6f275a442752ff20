using NetDaemon.Testing;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests;

public sealed class WatchTests(SharedDaemon daemon)
{
    private DaemonClient Client => daemon.Client;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Every_kind_of_subscriber_follows_a_random_history(bool mesh)
    {
        var network = (await Client.CreateAsync(daemon.NewName(), mesh)).Network;
        var requests = new RandomEvents(seed: 3).History(network, 400);
        WatchRequest[] filters =
        [
            new() { Network = network.Name, IncludeEvents = true }, new() { Network = network.Name, Trees = { "t1" } },
            new() { Network = network.Name, Node = "n2" },
            new() { Network = network.Name, Node = "n5", Trees = { "t0", "t2" } },
        ];
        var subscribers = filters.Select(filter => Client.Watch(filter)).ToList();
        await Task.WhenAll(subscribers.Select(subscriber => subscriber.NextAsync()));

        var answers = await Client.PipelineAsync(requests);

        var promises = new TreePromises(network);
        foreach (var (update, request, answer) in (await subscribers[0].UntilAsync(400)).Zip(requests, answers))
        {
            Assert.Equal(request.Events, update.Events);
            Assert.Equal(answer.Trees, update.Trees);
            promises.Check(update.Events, update.Trees);
        }

        Assert.Equal(400UL, subscribers[0].Mirror.Revision);
        foreach (var (filter, subscriber) in filters.Zip(subscribers).Skip(1))
        {
            var expected = answers.SelectMany(answer => answer.Trees.Select(delta => (answer.Revision, delta)))
                .Where(sent => filter.Trees is [] || filter.Trees.Contains(sent.delta.Tree))
                .SelectMany(sent => sent.delta.Changes.Select(change => (sent.Revision, sent.delta.Summary, change)))
                .Where(sent => filter.Node is ""
                    || new[] { sent.change.Node, sent.change.Parent, sent.change.PreviousParent }.Contains(filter.Node))
                .ToList();
            var updates = await subscriber.UntilAsync(expected[^1].Revision);
            var received = updates.SelectMany(update => update.Trees.SelectMany(delta =>
                delta.Changes.Select(change => (update.Revision, delta.Summary, change))));
            Assert.Equal(expected, received);
        }

        subscribers.ForEach(subscriber => subscriber.Dispose());
    }

    [Fact]
    public async Task A_resumed_watch_gets_what_it_missed_and_then_a_heartbeat()
    {
        var status = await Client.CreateAsync(daemon.NewName());
        var (network, cursor) = (status.Network.Name, status.Cursor);
        await Client.PipelineAsync(Request(network), Request(network, Join("a")));

        using var subscriber = Client.Watch(new() { Network = network, After = cursor });

        Assert.Equal(new Update { Revision = 1 }, await subscriber.NextAsync());
        Assert.Equal(new Update { Revision = 2, PreviousRevision = 1 }, await subscriber.NextAsync());
        Assert.Equal(new Update { Revision = 2, PreviousRevision = 2, Heartbeat = true }, await subscriber.NextAsync());
    }

    [Fact]
    public async Task A_cursor_from_the_future_gets_a_snapshot()
    {
        var status = await Client.CreateAsync(daemon.NewName());

        using var subscriber = Client.Watch(
            new() { Network = status.Network.Name, After = new(status.Cursor) { Revision = 1 } });

        Assert.Equal(new Update { Reset = true }, await subscriber.NextAsync());
    }

    [Fact]
    public async Task A_router_gets_its_own_part_and_heartbeats_that_move_its_cursor()
    {
        var network = await daemon.NewNetworkAsync(mesh: true);
        await Client.ApplyAsync(
            network, Join("r", 0, 0), Join("a", 1, 0), Join("b", 2, 0), Join("c", 3, 0), Capacitated("t", 9, "r"));
        using var subscriber = Client.Watch(new() { Network = network, Node = "a" });
        var snapshot = Assert.Single((await subscriber.NextAsync()).Trees);

        await Client.ApplyAsync(network, Join("far", -9, 0));
        var heartbeat = await subscriber.NextAsync();
        await Client.ApplyAsync(network, Leave("b"));
        var update = Assert.Single(await subscriber.UntilAsync(3));

        Assert.Equal([("a", "r"), ("b", "a")], snapshot.Changes.Select(change => (change.Node, change.Parent)));
        Assert.Equal(4u, snapshot.Summary.Attached);
        Assert.Equal(new Update { Revision = 2, PreviousRevision = 1, Heartbeat = true }, heartbeat);
        Assert.Equal([("c", "a"), ("b", "")], update.Trees[0].Changes.Select(change => (change.Node, change.Parent)));
    }

    [Fact]
    public async Task Hundreds_of_watches_share_one_connection()
    {
        var network = await daemon.NewNetworkAsync();
        var subscribers = Enumerable.Range(0, 300).Select(_ => Client.Watch(new() { Network = network })).ToList();
        await Task.WhenAll(subscribers.Select(subscriber => subscriber.NextAsync()));

        await Client.ApplyAsync(network, Join("r"), Capacitated("t", 1, "r"));

        foreach (var subscriber in subscribers)
        {
            Assert.Equal("t", Assert.Single(await subscriber.UntilAsync(1)).Trees[0].Tree);
            subscriber.Dispose();
        }
    }
}

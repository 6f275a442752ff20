using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests;

public sealed class CauseWatchTests(SharedDaemon daemon)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Each_watch_learns_what_it_asked_for_live_and_from_the_history(bool mesh)
    {
        var watches = new CauseWatches(await daemon.Client.CreateAsync(daemon.NewName(), mesh), seed: 3);

        await watches.FollowAsync(daemon.Client, daemon.Client, 120);
        await watches.ResumeAsync(daemon.Client);
        await watches.CheckSnapshotsAsync(daemon.Client);
    }

    [Fact]
    public async Task Only_a_router_that_follows_causes_is_told_which_moves_are_planned()
    {
        var network = await daemon.NewNetworkAsync();
        var source = new TreeSpec { Name = "t", Bottleneck = new() { Source = "r", Receivers = { "a" } } };
        await daemon.Client.ApplyAsync(
            network, Join("r"), Join("a", Wide("best", 9), Wide("spare", 1)), new Event { CreateTree = source });
        using var router = daemon.Client.Watch(new() { Network = network, Node = "a", WithCauses = true });
        using var released = daemon.Client.Watch(new() { Network = network, Node = "a" });
        await Task.WhenAll(router.NextAsync(), released.NextAsync());
        Event fail = new() { FailLink = new() { Id = "best" } }, restore = new() { RestoreLink = fail.FailLink };
        Event[] events =
            [fail.Because("drain"), restore.Because("drain"), fail, restore, new() { RemoveLink = fail.FailLink }];

        await daemon.Client.PipelineAsync(events.Select(change => Request(network, change)));

        Assert.Equal([true, true, false, true, false], (await router.UntilAsync(6)).Select(IsPlanned));
        Assert.All(await released.UntilAsync(6), update => Assert.True(update.OwnLinks is null && !IsPlanned(update)));

        static Link Wide(string id, double capacity) => new() { Id = id, A = "r", B = "a", Capacity = capacity };

        static bool IsPlanned(Update update) => update.Trees.Single().Planned;
    }

    [Fact]
    public async Task A_router_that_fell_behind_ends_with_its_latest_links()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, Join("r"), Join("a", Link("r", "a")));
        using var router = daemon.Client.Watch(new() { Network = network, Node = "a", WithCauses = true });
        await router.NextAsync();

        await daemon.Client.PipelineAsync(
            Enumerable.Range(0, 200).Select(number => Request(network, FailLink("r", "a").Because($"{number}"))));

        var updates = await router.UntilAsync(201);
        Assert.All(updates, update => Assert.Equal((int)update.Revision - 1, update.OwnLinks.Links[0].Causes.Count));
        Assert.Equal(201UL, updates[^1].Revision);
    }
}

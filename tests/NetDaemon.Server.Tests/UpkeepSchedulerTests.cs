using Grpc.Core;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Server.Tests;

public sealed class UpkeepSchedulerTests
{
    [Fact]
    public async Task A_tree_gets_cheaper_within_its_moves_in_any_minute_even_across_restarts()
    {
        await using var rig = new UpkeepRig();
        await rig.CreateAsync(mesh: true, GrownMesh(movesPerMinute: 5));
        var first = rig.Summary.Cost;

        Assert.InRange(await rig.PassAsync(20), 1, 5);
        await rig.RestartAsync();
        await rig.PassAsync(50);
        await rig.RestartAsync();
        await rig.PassAsync(70);

        Assert.InRange(rig.MostMovesInAMinute, 1, 5);
        Assert.InRange(rig.Moves, 11, 15);
        Assert.InRange(rig.Summary.Cost, 0, 0.95 * first);
    }

    [Fact]
    public async Task After_a_restart_the_moves_that_are_left_can_be_used_at_once()
    {
        await using var rig = new UpkeepRig();
        await rig.CreateAsync(mesh: true, GrownMesh(movesPerMinute: 5));

        await rig.RestartAsync();

        Assert.InRange(await rig.PassAsync(1), 1, 5);
    }

    [Fact]
    public async Task Where_the_history_does_not_tell_a_restart_counts_every_move_as_spent()
    {
        await using var rig = new UpkeepRig();
        await rig.CreateAsync(mesh: true, GrownMesh(movesPerMinute: 5));
        await rig.PassAsync(1);

        await rig.RestartAsync(historyBytes: 0);
        var revision = rig.Host.History.Head;
        await rig.PassAsync(60);

        Assert.Equal(revision, rig.Host.History.Head);
    }

    [Fact]
    public async Task A_tree_without_moves_is_optimised_only_once_its_network_is_idle()
    {
        await using var rig = new UpkeepRig(idleMoves: 3);
        await rig.CreateAsync(mesh: true, GrownMesh(movesPerMinute: 0));

        Assert.Equal(0, await rig.PassAsync(4));
        await rig.ApplyAsync(Join("late", 1, 1));
        Assert.Equal(0, await rig.PassAsync(4));
        Assert.InRange(await rig.PassAsync(50), 1, 3);
        Assert.InRange(await rig.PassAsync(20), 1, 3);
    }

    [Fact]
    public async Task A_tree_without_upkeep_stays_as_it_is_until_an_update_gives_it_some()
    {
        await using var rig = new UpkeepRig();
        await rig.CreateAsync(mesh: true, GrownMesh(movesPerMinute: 0));
        Assert.Equal(0, await rig.PassAsync(10));

        var spec = new TreeSpec { Name = "t", Upkeep = new() { MovesPerMinute = 4 } };
        await rig.ApplyAsync(new Event { UpdateTree = new() { Spec = spec, Mask = new() { Paths = { "upkeep" } } } });

        Assert.InRange(await rig.PassAsync(1), 1, 4);
    }

    [Fact]
    public async Task A_tree_goes_back_once_the_link_has_been_steady_even_after_a_restart()
    {
        await using var rig = new UpkeepRig();
        var create = Capacitated("t", 9, "r");
        create.CreateTree.Upkeep = new() { Revert = true };
        await rig.CreateAsync(
            mesh: false, Join("r"), Join("a", Link("a", "r")), Join("b", Link("b", "a"), Link("b", "r", 9)), create);
        await rig.ApplyAsync(FailLink("a", "b"));
        await rig.ApplyAsync(RestoreLink("a", "b"));
        Assert.Equal(0, await rig.PassAsync(9));
        Assert.Equal(1, await rig.PassAsync(2));

        await rig.ApplyAsync(FailLink("a", "b"));
        await rig.ApplyAsync(RestoreLink("a", "b"));
        await rig.RestartAsync();

        Assert.Equal(0, await rig.PassAsync(9));
        Assert.Equal(1, await rig.PassAsync(2));
        Assert.Equal(2, rig.Summary.Cost);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_tree_that_heals_follows_no_flapping_link_for_a_gain(bool isItsHome)
    {
        await using var rig = new UpkeepRig();
        var create = Capacitated("t", 9, "r");
        create.CreateTree.Upkeep = new() { Revert = true, MovesPerMinute = 600 };
        Event[] last = isItsHome ? [create] : [FailLink("a", "b"), create];
        await rig.CreateAsync(
            mesh: false, [Join("r"), Join("a", Link("a", "r")), Join("b", Link("b", "a"), Link("b", "r", 9)), .. last]);

        for (var flap = 0; flap < 3; flap++)
        {
            await rig.ApplyAsync(FailLink("a", "b"));
            await rig.ApplyAsync(RestoreLink("a", "b"));
            Assert.Equal(0, await rig.PassAsync(9));
        }

        Assert.Equal((1, 2), (await rig.PassAsync(2), rig.Summary.Cost));
    }

    [Fact]
    public async Task A_caller_whose_revision_was_overtaken_gets_two_seconds_without_improvements()
    {
        await using var rig = new UpkeepRig();
        await rig.CreateAsync(mesh: true, GrownMesh(movesPerMinute: 5));
        var late = Request("n", Leave("1"));
        late.IfRevision = 0;

        Assert.Equal((int)StatusCode.Aborted, (await rig.SendAsync(late)).Rejection.Code);

        Assert.Equal(0, await rig.PassAsync(1.5));
        await rig.SendAsync(late);
        Assert.InRange(await rig.PassAsync(1), 1, 5);
    }

    [Fact]
    public async Task A_waiting_node_is_served_as_soon_as_its_moves_are_back()
    {
        await using var rig = new UpkeepRig();
        var create = Capacitated("t", 2, "r");
        create.CreateTree.Upkeep = new() { MovesPerMinute = 1 };
        await rig.CreateAsync(
            mesh: false, Join("r"), Join("a", Link("a", "r")), Join("b", Link("b", "a"), Link("b", "r", 9)),
            Join("x", Link("x", "r", 50)), Join("y", Link("y", "r", 50)), create);
        await rig.ApplyAsync(AddLink("x", "r"));
        await rig.ApplyAsync(AddLink("x", "y"));
        Assert.Equal(1, await rig.PassAsync(2));

        await rig.ApplyAsync(Join("c", Link("c", "a")));
        await rig.PassAsync(55);
        Assert.Equal(1u, rig.Summary.Unattached);
        await rig.PassAsync(7);

        Assert.Equal((0u, 1), (rig.Summary.Unattached, rig.MostMovesInAMinute));
    }

    [Fact]
    public async Task A_tree_with_a_tolerance_moves_to_the_optimum_when_its_moves_allow()
    {
        await using var rig = new UpkeepRig();
        var spec = new TreeSpec
        {
            Name = "t",
            Tolerance = 0.5,
            Bottleneck = new() { Source = "s", Receivers = { "b" }, Weight = "cost" },
            Upkeep = new() { MovesPerMinute = 1 },
        };
        await rig.CreateAsync(
            mesh: false, Join("s"), Join("b", Link("b", "s", 10)), new Event { CreateTree = spec });

        await rig.ApplyAsync(Join("c", Link("c", "s", 9), Link("c", "b", 9)));
        Assert.Equal((1, 9), (await rig.PassAsync(5), rig.Summary.Objective));
        await rig.ApplyAsync(Join("d", Link("d", "s", 8), Link("d", "b", 8)));

        Assert.Equal((0, 9), (await rig.PassAsync(50), rig.Summary.Objective));
        Assert.Equal((1, 8), (await rig.PassAsync(10), rig.Summary.Objective));
    }

    [Fact]
    public async Task Trees_take_turns_and_each_has_its_own_moves()
    {
        await using var rig = new UpkeepRig();
        var events = GrownMesh(movesPerMinute: 6);
        var copies = Enumerable.Range(0, 4)
            .Select(number => new Event(events[1]) { CreateTree = { Name = $"u{number}" } });
        await rig.CreateAsync(mesh: true, [.. events[..2], .. copies, .. events[2..]]);

        await rig.PassAsync(1);

        var order = rig.Commits.ConvertAll(made => made.Commit.Trees.Single().Tree);
        Assert.Equal(5, order.Take(5).Distinct().Count());
        Assert.InRange(rig.Moves, 25, 30);
    }

    /// <summary>A tree that has grown by joins, and so costs far more than it has to.</summary>
    private static List<Event> GrownMesh(uint movesPerMinute)
    {
        var (random, create) = (new Random(1), Capacitated("t", 6, "0"));
        create.CreateTree.Upkeep = movesPerMinute > 0 ? new() { MovesPerMinute = movesPerMinute, Revert = true } : null;
        var joins = Enumerable.Range(1, 50).Select(node => Join($"{node}", random.Next(100), random.Next(100)));
        return [Join("0", 50, 50), create, .. joins];
    }
}
